# prefect work-pool create enficc --type process
# prefect deploy --all
# prefect worker start --pool enficc
name: enficc

definitions:
  pool: &pool
    name: enficc
  folder: &folder
    directory: data/auction
    lake: data/lake

deployments:
  - name: plant
    entrypoint: flows/plant.py:plant_flow
    work_pool: *pool
    parameters:
      plant: data/auction/cesar-solar.yaml
      lake: data/lake

  - name: auction
    entrypoint: flows/auction.py:auction_flow
    work_pool: *pool
    parameters: *folder

  - name: reprocess
    entrypoint: flows/reprocess.py:reprocess_flow
    work_pool: *pool
    parameters:
      <<: *folder
      fetch: false  # true first updates the folders that `enficc fetch` began
      keep_last: null  # a number prunes the plants that change, keeping so many of their latest runs
    # No concurrency_limit: a killed pass would keep its slot. The flow skips itself while another pass runs.
    schedules:
      - cron: "0 5 * * *"
        timezone: America/Bogota
    # An uploader starts a pass with: prefect event emit enficc.data.arrived --resource-id enficc.folder.auction
    triggers:
      - name: enficc-data-arrived
        type: event
        expect: [enficc.data.arrived]
        match:
          prefect.resource.id: enficc.folder.auction

  - name: fetch
    entrypoint: flows/fetch.py:fetch_flow
    work_pool: *pool
    parameters:
      plant: data/el-paso.yaml

  - name: sweep
    entrypoint: flows/sweep.py:sweep_flow
    work_pool: *pool
    parameters:
      plant: data/auction/cesar-solar.yaml
      vary: ["dc_ac_ratio=1.1:1.5:0.1"]
      lake: data/lake
