# Values for the prometheus-adapter chart. With this rule, storescp's HPAs also scale on open
# associations. A pod that no device has called yet has no such series, and must count as 0: so
# the rule finds pods by a series that every pod has.
rules:
  custom:
    - seriesQuery: gantry_resident_memory_bytes{service="storescp",namespace!="",pod!=""}
      resources:
        overrides:
          namespace: { resource: namespace }
          pod: { resource: pod }
      name:
        matches: ^.*$
        as: gantry_associations_active
      metricsQuery: >-
        sum by (<<.GroupBy>>) (max_over_time(gantry_associations_active{<<.LabelMatchers>>}[2m]))
        or sum by (<<.GroupBy>>) (0 * gantry_resident_memory_bytes{<<.LabelMatchers>>})
