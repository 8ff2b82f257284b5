# For `promtool test rules`: the alerts whose expressions are more than a comparison.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'cba_upstream_healthy{instance="a", firm="101", upstream="one"}', values: 0x15}
      - {series: 'cba_upstream_healthy{instance="a", firm="102", upstream="one"}', values: 0x15}
      - {series: 'cba_upstream_healthy{instance="a", firm="102", upstream="two"}', values: 1x15}
      # Firm 101 fails one request in ten, 102 one in a hundred, and 103 the few that it has.
      - {series: 'cba_requests_total{firm="101", status="2xx"}', values: 0+90x15}
      - {series: 'cba_requests_total{firm="101", status="5xx"}', values: 0+10x15}
      - {series: 'cba_requests_total{firm="102", status="2xx"}', values: 0+990x15}
      - {series: 'cba_requests_total{firm="102", status="5xx"}', values: 0+10x15}
      - {series: 'cba_requests_total{firm="103", status="5xx"}', values: 0+1x15}
      - {series: 'cba_policy_version{instance="a", policy="rbac"}', values: 2x15}
      - {series: 'cba_policy_version{instance="b", policy="rbac"}', values: 1x5 2x9}
    alert_rule_test:
      - eval_time: 12m
        alertname: CbaFirmDown
        exp_alerts:
          - exp_labels: {severity: critical, firm: "101"}
            exp_annotations: {summary: No upstream of firm 101 is healthy.}
      - eval_time: 12m
        alertname: CbaUpstreamUnhealthy
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, firm: "102", upstream: one}
            exp_annotations: {summary: a cannot use one of firm 102.}
      - eval_time: 12m
        alertname: CbaFirmErrors
        exp_alerts:
          - exp_labels: {severity: warning, firm: "101"}
            exp_annotations: {summary: More than 5% of the requests of firm 101 fail.}
      - eval_time: 4m
        alertname: CbaPolicyVersionsDiffer
        exp_alerts:
          - exp_labels: {severity: warning, policy: rbac}
            exp_annotations: {summary: The gateways run different versions of policy rbac.}
      - eval_time: 12m
        alertname: CbaPolicyVersionsDiffer
  - interval: 1m
    input_series:
      # One gateway fails upkeep's write each minute for ten minutes. The other did so long ago.
      - {series: 'cba_database_write_failures_total{instance="a"}', values: 0+1x10 10x10}
      - {series: 'cba_database_write_failures_total{instance="b"}', values: 7x20}
      - {series: 'cba_clock_offset_seconds{instance="a"}', values: -190000000x20}
      - {series: 'cba_clock_offset_seconds{instance="b"}', values: 3600x20}
    alert_rule_test:
      - eval_time: 2m
        alertname: CbaDatabaseNotWritable
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: "a cannot write: its database is full or read-only, so nobody can sign in or out."
      - eval_time: 18m
        alertname: CbaDatabaseNotWritable
      - eval_time: 5m
        alertname: CbaClockDoubted
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "The clock of a has jumped. Correct it, or if it is right, run cba clock trust."}
