# Flower's /metrics needs no login: workers online, packs executing, and their run times by problem.
scrape_configs:
  - job_name: spanloom
    scrape_interval: 15s
    static_configs:
      - targets: ["127.0.0.1:5555"]
