@echo off
rem Double-click to open the course. It never changes folder, which cmd cannot do on a network path.
rem Its messages have no accent, since the console's code page is not known.
setlocal
title Uncertainty Kit
if not exist "%~dp0start.py" goto alone

rem Each is tried, since a "python" that only opens the Microsoft Store comes with Windows.
rem The check is for 3.11, and written with no sign that cmd would take for a redirection.
set "check=import sys; sys.exit(sys.hexversion in range(0x030B0000))"
set "found=py -3"
call %found% -c "%check%" >nul 2>&1
if %errorlevel% equ 0 goto run
set "found=python"
call %found% -c "%check%" >nul 2>&1
if %errorlevel% equ 0 goto run
set "found=python3"
call %found% -c "%check%" >nul 2>&1
if %errorlevel% equ 0 goto run

echo The kit needs Python 3.11 or later, and none was found.
echo Install it from the address below, then double-click this file again.
echo.
echo Le kit demande Python 3.11 ou plus, introuvable sur cet ordinateur.
echo Installez-le depuis l'adresse ci-dessous, puis double-cliquez de nouveau sur ce fichier.
echo.
echo https://www.python.org/downloads/
goto stay

:alone
echo This file needs the rest of the kit's folder. If it came as a zip, extract all of it first.
echo Ce fichier a besoin du reste du dossier du kit. S'il s'agit d'un zip, extrayez-le en entier.
goto stay

:run
call %found% "%~dp0start.py" %*
if %errorlevel% equ 0 exit /b 0

:stay
echo.
pause
exit /b 1
