"""A small file of our own in each known format."""

import math

# A sample of ours, and what its first row must become: {variable: (start at UTC-5, value)}.
OURS = {
    "formato-21.1": (
        "Planta,Año,Mes,Día,Hora,Minuto,Velocidad del viento (m/s),Dirección del viento [Grados relativos al norte "
        "geográfico]\nA,2020,1,2,3,10,7.5,90\nA,2020,1,2,3,20,7.6,91\n",
        {"wind_speed": ("2020-01-02 03:10", 7.5), "wind_direction": ("2020-01-02 03:10", 90)},
    ),
    "formato-24": (
        "Planta,Año,Mes,Día,Hora,GHI [kWh/m2],TA [°C]\nA,2020,1,2,12,0.812,31.5\nA,2020,1,2,13,0.7,32\n",
        {"ghi": ("2020-01-02 12:00", 812), "temp_air": ("2020-01-02 12:00", 31.5)},
    ),
    "formato-24-2017": (
        "Planta,Año,Mes,Registro horario,kWh/m²\nA,2020,1,37,0.81\nA,2020,1,38,0.7\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "xm": (
        "Ano,Mes,Dia,Hora,Ghi,Ta\n2020,1,2,12,0.81,31.5\n2020,1,2,13,0.7,32\n",
        {"ghi": ("2020-01-02 12:00", 810), "temp_air": ("2020-01-02 12:00", 31.5)},
    ),
    "nsrdb": (
        "Source,Location ID,Latitude,Longitude,Time Zone,GHI Units\nNSRDB,1,9.8,-73.7,0,w/m2\n"
        "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI\n2020,1,2,17,30,900,810\n2020,1,2,18,30,880,700\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "solargis": (
        "#Solargis time series\n#Latitude: 9.8\n#Time - time reference UTC+0, time step 60 min\n#\n"
        "Date;Time;GHI;DNI;DIF;flagR;TEMP;WS\n01.02.1994;17:30;810;700;150;1;31.5;-9\n01.02.1994;18:30;700;650;140;1;32.0;2.5\n",
        {
            "ghi": ("1994-02-01 12:00", 810),
            "temp_air": ("1994-02-01 12:00", 31.5),
            "wind_speed": ("1994-02-01 12:00", math.nan),
        },
    ),
    "nasa-power": (
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: 01/02/2020 through 01/02/2020 in LST\nLocation: Latitude 12 "
        "Longitude -61.2\nPS  Surface Pressure (kPa)\n-END HEADER-\nYEAR,MO,DY,HR,PS\n2020,1,2,13,100.9\n"
        "2020,1,2,14,-999\n",
        {"pressure": ("2020-01-02 12:00", 1009)},
    ),
    "open-meteo": (
        "latitude,longitude,utc_offset_seconds\n9.8,-73.7,-18000\n\ntime,shortwave_radiation (W/m²),wind_speed_10m "
        "(km/h)\n2020-01-02T13:00,810.0,18.0\n2020-01-02T14:00,700.0,9.0\n",
        {"ghi": ("2020-01-02 12:00", 810), "wind_speed": ("2020-01-02 13:00", 5)},
    ),
    "era5": (
        "valid_time,u100,v100,ssrd\n2020-01-02 18:00:00,-5.0,0.0,2916000\n2020-01-02 19:00:00,-4.0,1.0,2520000\n",
        {
            "ghi": ("2020-01-02 12:00", 810),
            "wind_speed": ("2020-01-02 13:00", 5),
            "wind_direction": ("2020-01-02 13:00", 90),
        },
    ),
    "pvgis": (
        "Latitude (decimal degrees):\t9.8\nSlope: 0 deg. \ntime,Gb(i),Gd(i),Gr(i),T2m\n"
        "20200102:1710,600.0,210.0,0.0,31.5\n20200102:1810,500.0,200.0,0.0,32.0\n\nT2m: 2-m air temperature\n",
        {"ghi": ("2020-01-02 11:40", 810), "temp_air": ("2020-01-02 11:40", 31.5)},
    ),
    "campbell-toa5": (
        '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","WS_80m","WS_80m_Max","PTemp_C"\n"TS","RN","m/s","m/s","Deg '
        'C"\n"","","Avg","Max","Smp"\n"2020-01-02 03:20:00",1,7.5,9.9,35\n"2020-01-02 03:30:00",2,"NAN",9.1,35\n',
        {"wind_speed": ("2020-01-02 03:10", 7.5)},
    ),
    "windographer": (
        "Created by Windographer\nTime stamps indicate the end of the time step.\n\nDate/Time\tSpeed 80 m [m/s]\n"
        "2020-01-02 03:20\t7.5\n2020-01-02 03:30\t9999\n",
        {"wind_speed": ("2020-01-02 03:10", 7.5)},
    ),
    "nrg-symphoniepro": (
        "Time Zone:\tUTC-4:00\nSensor History\nChannel:\t13\nDescription:\tT60\nChannel:\t20\nDescription:\tPOA "
        "pyranometer\n\n"
        "Timestamp\tCh13_Analog_3.00m_N_Avg_C\tCh13_Analog_3.00m_N_SD_C\tCh20_Analog_2.00m_N_Avg_W/sqm\n2020-01-02 "
        "04:10:00\t25.5\t0.1\t0\n2020-01-02 04:20:00\t25.4\t0.1\t0\n",
        {"temp_air": ("2020-01-02 03:10", 25.5)},
    ),
    "vortex": (
        "Lat=12.1  Lon=-72.0  Hub-Height=100  Timezone=-04.0\n\nYYYYMMDD HHMM  M(m/s)\n20200102 0000   7.5\n"
        "20200102 0100   7.6\n20200102 0200   7.7\n",
        {"wind_speed": ("2020-01-01 23:00", 7.5)},
    ),
    "ideam-portal": (
        "Timestamp (UTC-05:00),Value (Wh/m^2),Grade Code,Approval Level\n2020-01-02 13:00:00,810,50,900\n2020-01-02 "
        "14:00:00,700,50,900\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "ideam-dhime": (
        "CodigoEstacion,Parametro,Fecha,Unidad,Valor\n1,Radiación solar global,2020-01-02 13:00,Wh/m2,810\n"
        "1,Temperatura del aire,2020-01-02 13:00,degC,31.5\n1,Radiación solar global,2020-01-02 14:00,Wh/m2,700\n"
        "1,Temperatura del aire,2020-01-02 14:00,degC,32\n",
        {"ghi": ("2020-01-02 12:00", 810), "temp_air": ("2020-01-02 13:00", 31.5)},
    ),
    "ideam-station": (
        "21200000,20200102,13:00:00,810,0239\n21200000,20200102,14:00:00,---[10],0239\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "solaranywhere": (
        '0,Site,NA,-4,9.8,-73.7,70,"Data Version: 3.7 / Type: Timeseries / Averaging Method: Middle of Period / Clean '
        'Power Research"\nObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,Clear Sky GHI\n'
        "01/02/2020 13:30,810,900\n01/02/2020 14:30,700,880\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "solcast": (
        "PeriodEnd,PeriodStart,Period,Ghi,GtiTracking\n2020-01-02T17:30:00Z,2020-01-02T17:00:00Z,PT30M,810,950\n"
        "2020-01-02T18:00:00Z,2020-01-02T17:30:00Z,PT30M,700,940\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "renewables-ninja": (
        "# Renewables.ninja Solar PV (Point API) - 9.8, -73.7\n# Units: time in UTC, local_time in America/Bogota, "
        'irradiance_direct in kW/m², temperature in deg C\n# {"units": {"time": "UTC", "temperature": "deg C"}, '
        '"params": {"lat": "9.8", "lon": "-73.7", "tracking": "0", "tilt": "0"}}\n'
        "time,local_time,electricity,irradiance_direct,irradiance_diffuse,temperature\n"
        "2020-01-02 17:00,2020-01-02 12:00,0.7,0.61,0.2,31.5\n2020-01-02 18:00,2020-01-02 13:00,0.6,0.5,0.2,32\n",
        {"ghi": ("2020-01-02 12:00", 810), "temp_air": ("2020-01-02 12:00", 31.5)},
    ),
    "merra2": (
        "prod_name,M2T1NXRAD.5.12.4\nparam_short_name,SWGDN\nunit,W m-2\nlat,10.0\nlon,-73.75\n\n"
        "Timestamp (UTC),Data\n2020-01-02 17:30:00,810\n2020-01-02 18:30:00,700\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "triton": (
        "Triton Wind Speed Data\nDate and Time,80m Wind Speed,80m Wind Vert,Quality (Station Height 80m)\n,m/s,m/s,%\n"
        "2020-01-02 03:10,7.5,0.1,99\n2020-01-02 03:20,7.6,0.1,98\n",
        {"wind_speed": ("2020-01-02 03:10", 7.5)},
    ),
    "zx-lidar": (
        "Time sync: UTC +0 hrs\nTime and Date,Met Wind Speed (m/s),Horizontal Wind Speed (m/s) at 99m\n"
        "02/01/2020 08:10:00,2.1,9998\n02/01/2020 08:20:00,2.2,7.5\n",
        {"wind_speed": ("2020-01-02 03:10", math.nan)},
    ),
}
