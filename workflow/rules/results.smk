"""Shards in; tables, figures and the report out."""

for summary in plan.summaries:
    job = one_job(summary)

    rule:
        """Gather the shards of some batches, or earlier tables, into tables."""
        name:
            summary
        input:
            shards=job.reads("shards/"),
            tables=job.reads("tables/"),
            web=job.reads("webs/base"),
            files=job.user_files(),
            published=job.reads("data/"),
        output:
            *outputs(summary),
        params:
            **job.params(),
        log:
            f"logs/{summary}.log",
        benchmark:
            f"benchmarks/{summary}.tsv"
        priority: priority(summary)
        resources:
            mem_mb=memory(1500),
            runtime=minutes(20),
        shell:
            STEP


for figures in plan.figures:
    job = one_job(figures)

    rule:
        """Draw figures, from tables alone."""
        name:
            figures
        input:
            tables=job.reads("tables/"),
        output:
            *outputs(figures),
        params:
            **job.params(),
        log:
            f"logs/{figures}.log",
        benchmark:
            f"benchmarks/{figures}.tsv"
        priority: priority(figures)
        localrule: True
        shell:
            STEP


job = one_job("audit")


rule audit:
    """Count failed cases, and stop if there are too many."""
    input:
        shards=job.reads("shards/"),
    output:
        *outputs("audit"),
    params:
        **job.params(),
    log:
        "logs/audit.log",
    benchmark:
        "benchmarks/audit.tsv"
    localrule: True
    shell:
        STEP


job = one_job("reproduction")


rule reproduction:
    """Set the papers' claims beside our results."""
    input:
        tables=job.reads("tables/"),
    output:
        *outputs("reproduction"),
    params:
        **job.params(),
    log:
        "logs/reproduction.log",
    benchmark:
        "benchmarks/reproduction.tsv"
    localrule: True
    shell:
        STEP


job = one_job("report")


rule report:
    """Write the page, and the manifest that an archive is made from."""
    input:
        tables=job.reads("tables/"),
        figures=job.reads("figures/"),
    output:
        *outputs("report"),
        touch(plan.finished),
    params:
        **job.params(),
    log:
        "logs/report.log",
    benchmark:
        "benchmarks/report.tsv"
    localrule: True
    shell:
        STEP
