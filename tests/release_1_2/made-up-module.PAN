PVObject_=pvModule
  Version=7.4

  PVObject_Commercial=pvCommercial
    Comment=MADE UP for the manual of enficc. No such product exists.
    Manufacturer=Made-up
    Model=600 W bifacial
    Width=1.134
    Height=2.382
  End of PVObject pvCommercial

  Technol=mtSiMono
  NCelS=66
  NCelP=2
  NDiode=3
  SubModuleLayout=slTwinHalfCells
  GRef=1000
  TRef=25.0
  PNom=600.0
  BifacialityFactor=0.750
  Isc=15.800
  Voc=48.20
  Imp=14.930
  Vmp=40.20
  muISC=7.11
  muVocSpec=-122.0
  muPmpReq=-0.310
  VMaxIEC=1500
End of PVObject pvModule
