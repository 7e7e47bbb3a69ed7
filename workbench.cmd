@echo off
rem Double-click: installs into .venv the first time, then opens the workbench on the folder "plants".
rem Doble clic: la primera vez instala en .venv, y luego abre la mesa de trabajo en la carpeta "plants".
rem Untested on Windows. / Sin probar en Windows.
setlocal
cd /d "%~dp0"

fc /b constraints.txt .venv\installed.txt >nul 2>&1 && goto open

set "PYTHON=py -3"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1 && goto install
set "PYTHON=python"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1 && goto install
echo Install Python 3.11 or later, then double-click this file again.
echo Instale Python 3.11 o posterior, y vuelva a hacer doble clic en este archivo.
goto failed

:install
echo Installing, which takes a few minutes the first time.
echo Instalando; la primera vez tarda unos minutos.
if not exist .venv\Scripts\python.exe %PYTHON% -m venv .venv
.venv\Scripts\python.exe -m pip install --quiet --disable-pip-version-check -c constraints.txt -e . || goto failed
copy /y constraints.txt .venv\installed.txt >nul

:open
if not exist plants mkdir plants
.venv\Scripts\python.exe -m enficc ui plants || goto failed
exit /b 0

:failed
pause
exit /b 1
