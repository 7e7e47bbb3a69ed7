# An enficc plant file. Every key is explained in docs/plant-file.md.
# The capacity, the equipment and the losses below are made-up examples.
format_version: 1
name: "Cesar solar"
technology: solar
synthetic: true               # marks every result; delete it once all the values are your own

cen_mw: 19.9
connection_limit_mw: 19.9
ihf_facts:                    # or give the fraction itself, as ihf: 0.10
  months_in_operation: 0
# declared_enficc_kwh_day: 100000   # to compare with, under article 21

location:                     # of the connection point; longitude is negative in Colombia
  latitude_deg: 9.8
  longitude_deg: -73.7
  elevation_m: 70.0

losses:
  transmission_pct: 0.8
  transformer_pct: 0.6
  interconnection_pct: 0.5

series:                       # paths start from this file; each may be a file, a folder or a * pattern
  utc_offset_h: -5            # the plant's clock
  site:
    files:                    # where they overlap, the later one wins
      - "series/synthetic-station.csv.gz"
    # utc_offset_h: 0         # if the stamps are on another clock and the file does not say so
    # label: end              # if each stamp ends its interval
    # faults:                 # periods to drop, here or in a table beside this file
    #   - {sensor: all, start: 2024-03-01 08:00, end: 2024-03-02 17:00}
  secondary:
    files:                    # where they overlap, the later one wins
      - "series/synthetic-satellite.csv.gz"
    # utc_offset_h: 0         # if the stamps are on another clock and the file does not say so
    # label: end              # if each stamp ends its interval

solar:
  albedo: 0.2
  dc_losses_pct: 6            # wiring, mismatch and the like
  degradation_pct_per_year: 0.45
  years_in_service: 0
  # ground_cover_ratio: 0.35  # for model physical; XM always takes 2/7
  groups:                     # one for each kind of inverter and module
    - count: 60               # inverters
      inverter:
        name: example 330 kW
        ac_power_w: 330000
        dc_power_w: 335000    # ac_power_w over its efficiency at full load
        dc_voltage_v: 1150
        start_power_w: 1300
        # curve_dc_w and curve_ac_w take the maker's 21 test points; without them, a generic curve
      module:                 # from the datasheet, at STC
        name: example 660 W
        technology: monosi
        cells_in_series: 66   # half the number of half cells
        v_mp_v: 38.2
        i_mp_a: 17.28
        v_oc_v: 45.9
        i_sc_a: 18.4
        alpha_sc_a_per_c: 0.0074    # the datasheet's %/°C × i_sc_a / 100
        beta_oc_v_per_c: -0.115     # the datasheet's %/°C × v_oc_v / 100
        gamma_pmp_pct_per_c: -0.34
        noct_c: 43
        soiling_pct: 2
        bifaciality: 0.7      # these three only for a bifacial module
        row_height_m: 1.6
        row_width_m: 2.4
      subarrays:              # one for each MPPT input
        - {modules_per_string: 30, strings: 10, mounting: one_axis, max_rotation_deg: 55}
        - {modules_per_string: 30, strings: 10, mounting: one_axis, max_rotation_deg: 55}
