"""What the report shows of the fit."""

from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec, Tolerance

SECTION = Section(
    title="Does the model follow its history?",
    introduction=(
        "A vulnerability says how much more a predator could eat of a prey if the predator became "
        "more common. Ecosim's answers turn on these values. Where the study has time series, each "
        "version of the food web is fitted to them, with the series shaken by their own errors. "
        "Otherwise the values are drawn from a prior. Every later result carries that spread."
    ),
    findings=(
        FindingSpec("How far to trust it?", "findings:doubts", ("fit_scores",), place="headline"),
        FindingSpec(
            "Does the model follow its history?",
            "findings:findings",
            ("fit_scores", "fit_parameters"),
        ),
    ),
    figures=(
        FigureSpec(
            "fit_series",
            "figures:series",
            ("fit_series",),
            "Each series (dots), the best fit (line), 95% of the refitted draws (band) and the "
            "model before fitting (dashed). The band shows doubt about the model, and not the "
            "scatter of the observations.",
        ),
        FigureSpec(
            "fit_parameters",
            "figures:parameters",
            ("fit_parameters",),
            "Each parameter with its 95% interval, over that of its prior (grey). An open dot "
            "marks one that the series do not inform.",
        ),
        FigureSpec(
            "fit_forecast",
            "figures:forecast",
            ("fit_forecast",),
            "Errors in the last five years of each series, when the model is fitted without those "
            'years. Below the line, the model does better than a forecast of "no change".',
        ),
    ),
    tables=(
        TableSpec(
            "fit_scores",
            "The sum of squares and AICc as Ecopath with Ecosim gives them, after fitting and at "
            'the start. A forecast skill above 0 beats "no change".',
            ("quantity", "estimate", "start"),
        ),
        TableSpec(
            "fit_parameters",
            "Each parameter with its 95% interval. Mortality and production are factors.",
            ("quantity", "name", "start", "estimate", "q025", "q975", "estimated", "informed"),
        ),
        TableSpec("fit_series", "Each observation beside the fit and its band."),
        TableSpec("fit_forecast", "The root mean square log error of both forecasts, by series."),
        TableSpec("fitted_vulnerabilities", "The best fit's vulnerability on each link."),
    ),
    # A search stops within a tolerance, where the objective is flat.
    tolerance=Tolerance(relative=2e-3, absolute=1e-6),
)
