# Rules for Prometheus, which scrapes /api/v1/metrics as the job "rima".
groups:
  - name: rima
    rules:
      - alert: RimaDown
        expr: up{job="rima"} == 0 or rima_up == 0
        for: 2m
        annotations:
          summary: The API, or a service behind it, does not answer
      - alert: RimaHasNoWorker
        expr: sum by (instance) (rima_workers{state=~"idle|busy"}) == 0
        for: 5m
        annotations:
          summary: No worker takes analyses
      - alert: RimaPatientWaits
        expr: rima_oldest_job_seconds{state="waiting"} > 600
        annotations:
          summary: An analysis has waited for ten minutes
      - alert: RimaJobsSetAside
        expr: rima_jobs{state="serverFault"} > 0
        annotations:
          summary: Analyses have failed through the server. Mend the cause, then retry them
      - alert: RimaRequestsFail
        expr: sum(increase(rima_request_seconds_count{status="500"}[10m])) > 0
        annotations:
          summary: Requests have failed. The log has the causes
