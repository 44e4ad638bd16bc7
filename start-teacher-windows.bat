@echo off
rem Double-click to open the teacher's desk.
if exist "%~dp0start-windows.bat" "%~dp0start-windows.bat" --teacher %*
echo Extract all of the zip first. / Extrayez d'abord le zip en entier.
pause
exit /b 1
