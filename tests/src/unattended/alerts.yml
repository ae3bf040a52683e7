# For `promtool test rules`: a show that is well for ten minutes, and then is not.
rule_files: [../../../deploy/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'perigon_frames_total{instance="wall"}', values: 0+3600x10 36000x20}
      - {series: 'perigon_asleep{instance="wall"}', values: 0x30}
      - {series: 'perigon_part_well{instance="wall",part="GPU 1"}', values: 1x10 0x20}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 10m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="PerigonFrozen"}', value: 1}
          - {labels: '{alertname="PerigonPartUnwell"}', value: 1}
