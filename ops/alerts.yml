# Prometheus alert rules for CBA Gateway. They expect the ops listener to be scraped under the job name `cba`.
groups:
  - name: cba-gateway
    rules:
      - alert: CbaGatewayDown
        expr: up{job="cba"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: CbaStateStale
        expr: cba_state_age_seconds > 15
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost its database, and answers 503 after max_staleness_seconds."

      - alert: CbaDatabaseNotWritable
        expr: increase(cba_database_write_failures_total[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write: its database is full or read-only, so nobody can sign in or out."

      - alert: CbaClockDoubted
        expr: abs(cba_clock_offset_seconds) > 86400
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The clock of {{ $labels.instance }} has jumped. Correct it, or if it is right, run cba clock trust."

      - alert: CbaFirmDown
        expr: max by (firm) (cba_upstream_healthy) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No upstream of firm {{ $labels.firm }} is healthy."

      - alert: CbaUpstreamUnhealthy
        expr: cba_upstream_healthy == 0 unless on (firm) max by (firm) (cba_upstream_healthy) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot use {{ $labels.upstream }} of firm {{ $labels.firm }}."

      - alert: CbaFirmErrors
        expr: |
          sum by (firm) (rate(cba_requests_total{status="5xx"}[5m])) / sum by (firm) (rate(cba_requests_total[5m])) > 0.05
          and sum by (firm) (increase(cba_requests_total{status="5xx"}[5m])) > 10
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "More than 5% of the requests of firm {{ $labels.firm }} fail."

      - alert: CbaFirmSlow
        expr: histogram_quantile(0.9, sum by (firm, le) (rate(cba_request_duration_seconds_bucket[5m]))) > 2.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One request in ten of firm {{ $labels.firm }} takes more than 2.5 s."

      - alert: CbaPolicyFailing
        expr: sum by (policy) (increase(cba_policy_failures_total[5m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "Policy {{ $labels.policy }} fails requests with 503. Consider cba policy rollback."

      - alert: CbaPolicyVersionsDiffer
        expr: max by (policy) (cba_policy_version) != min by (policy) (cba_policy_version)
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The gateways run different versions of policy {{ $labels.policy }}."

      - alert: CbaShadowDisagrees
        expr: sum by (policy) (increase(cba_policy_shadow_mismatches_total[1h])) > 0
        labels: {severity: info}
        annotations:
          summary: "The shadow version of policy {{ $labels.policy }} would change answers."

      - alert: CbaManyFailedLogins
        expr: sum(rate(cba_logins_total{result!~"success|second_factor_required"}[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one sign-in fails each second. See /v1/logins.

      - alert: CbaDescriptorsLow
        expr: process_open_fds{job="cba"} / process_max_fds{job="cba"} > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has used 80% of its file descriptors."
