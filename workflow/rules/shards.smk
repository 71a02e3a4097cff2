"""The web and its draws in; solved cases out. Each analysis gets a rule, ANALYSIS_shard."""

for analysis, needs in plan.analyses.items():
    job = job_for_each_shard(f"shards/{analysis}/{{batch}}")

    rule:
        """Solve the cases of one batch that are numbered from start to stop."""
        name:
            f"{analysis}_shard"
        input:
            webs=job.reads("webs/", "shards/webs/", "data/"),
            earlier=job.reads(*(f"shards/{name}/" for name in plan.analyses)),
            files=job.user_files(),
        output:
            f"shards/{analysis}/{{batch}}/{{start}}-{{stop}}.parquet",
        params:
            **job.params(),
        log:
            f"logs/{analysis}/{{batch}}/{{start}}-{{stop}}.log",
        benchmark:
            f"benchmarks/{analysis}/{{batch}}/{{start}}-{{stop}}.tsv"
        threads: plan.threads
        priority: priority(analysis)
        resources:
            mem_mb=memory(needs.memory_mb),
            runtime=minutes(needs.minutes),
        shell:
            STEP


rule shard:
    """Solve every case, and summarise none."""
    input:
        one_job("audit").reads("shards/"),
    localrule: True
