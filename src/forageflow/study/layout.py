"""The files at the top of a results folder, which say that its study is whole."""

MANIFEST = "study.json"
REPORT = "report.html"
