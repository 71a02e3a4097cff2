"""Files in; the balanced web and its draws out."""

if "retrieve" in plan.outputs:
    job = one_job("retrieve")

    rule retrieve:
        """Get the published files. It is local, since compute nodes often have no internet."""
        output:
            directory(*plan.outputs["retrieve"]),
        params:
            **job.params(),
        log:
            "logs/retrieve.log",
        benchmark:
            "benchmarks/retrieve.tsv"
        priority: FIRST
        localrule: True
        shell:
            STEP

    job = one_job("published_webs")

    rule published_webs:
        """Read and balance the published draws, once."""
        input:
            published=job.reads("data/"),
        output:
            "webs/published.parquet",
        params:
            **job.params(),
        log:
            "logs/published_webs.log",
        benchmark:
            "benchmarks/published_webs.tsv"
        priority: FIRST
        localrule: True
        shell:
            STEP


if "base_web" in plan.outputs:
    job = one_job("base_web")

    rule base_web:
        """Read and balance the web."""
        input:
            files=job.user_files(),
            published=job.reads("data/"),
        output:
            "webs/base.parquet",
        params:
            **job.params(),
        log:
            "logs/base_web.log",
        benchmark:
            "benchmarks/base_web.tsv"
        priority: FIRST
        localrule: True
        shell:
            STEP

    job = job_for_each_shard("shards/webs/fresh")

    rule fresh_webs:
        """Sample the balanced webs numbered from start to stop, from the pedigree."""
        input:
            files=job.user_files(),
            published=job.reads("data/"),
        output:
            "shards/webs/fresh/{start}-{stop}.parquet",
        params:
            **job.params(),
        log:
            "logs/webs/{start}-{stop}.log",
        benchmark:
            "benchmarks/webs/{start}-{stop}.tsv"
        threads: plan.threads
        priority: FIRST
        resources:
            mem_mb=memory(1000),
            runtime=minutes(15),
        shell:
            STEP
