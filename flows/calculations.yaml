# prefect deploy --all --prefect-file flows/calculations.yaml
name: enficc-calculations

deployments:
  - {name: settle, entrypoint: "flows/calculations.py:settle_flow", work_pool: {name: enficc}}
  - {name: draw, entrypoint: "flows/calculations.py:draw_flow", work_pool: {name: enficc}}
  - {name: verdict, entrypoint: "flows/calculations.py:verdict_flow", work_pool: {name: enficc}}
  - {name: ihf, entrypoint: "flows/calculations.py:ihf_flow", work_pool: {name: enficc}}
  - {name: obligations, entrypoint: "flows/calculations.py:obligations_flow", work_pool: {name: enficc}}
  - {name: zni, entrypoint: "flows/calculations.py:zni_flow", work_pool: {name: enficc}}
