# A made-up plant at El Paso, Cesar, on NSRDB downloads alone.
# The files are not in this repository: see README.md in this folder.
format_version: 1
name: El Paso example
technology: solar
cen_mw: 19.9
ihf: 0.10
location: {latitude_deg: 9.81, longitude_deg: -73.74, elevation_m: 74}
losses: {transmission_pct: 0.8, transformer_pct: 0.6, interconnection_pct: 0.5}

series:
  secondary: ../../shared/data/el-paso/nsrdb/

solar:
  dc_losses_pct: 8
  groups:
    - count: 8
      inverter: {name: central 2.5 MW, ac_power_w: 2500000, dc_power_w: 2546000, dc_voltage_v: 1100, start_power_w: 10000}
      module:
        name: mono 550 W
        technology: monosi
        cells_in_series: 72
        v_mp_v: 41.96
        i_mp_a: 13.11
        v_oc_v: 49.9
        i_sc_a: 14.0
        alpha_sc_a_per_c: 0.0063
        beta_oc_v_per_c: -0.137
        gamma_pmp_pct_per_c: -0.35
        noct_c: 45
        soiling_pct: 2
      subarrays:
        - {modules_per_string: 28, strings: 200, tilt_deg: 10, azimuth_deg: 180}
