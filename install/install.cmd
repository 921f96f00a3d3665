@echo off
rem Double-click to install or update the GSAC add-in. Needs no administrator rights.
setlocal
set "ACTION=install"
if /i "%~1"=="uninstall" set "ACTION=uninstall"
set "STATUS=2"
if not exist "%~dp0bootstrap.py" goto not_extracted

call :find_python
if defined PYTHON goto run
echo GSAC needs Python 3.11 or later, and not the copy from the Microsoft Store.
where winget >nul 2>&1 || goto no_python
choice /m "Install Python 3.13 for this user now"
if errorlevel 2 goto no_python
winget install --exact --id Python.Python.3.13 --source winget --scope user
call :find_python
if not defined PYTHON goto no_python

:run
%PYTHON% -I "%~dp0bootstrap.py" %ACTION%
set "STATUS=%ERRORLEVEL%"
goto finish

:not_extracted
echo Extract the whole ZIP file first, then run this from its install folder.
goto finish

:no_python
echo Install Python from python.org, then run this again.

:finish
pause
exit /b %STATUS%

:find_python
set "PYTHON="
set "SUITABLE=import sys; sys.exit(sys.version_info < (3, 11) or 'windowsapps' in sys.base_prefix.lower())"
py -3 -I -c "%SUITABLE%" >nul 2>&1 && set "PYTHON=py -3" && exit /b
python -I -c "%SUITABLE%" >nul 2>&1 && set "PYTHON=python" && exit /b
for /d %%F in ("%LOCALAPPDATA%\Programs\Python\Python3*") do "%%F\python.exe" -I -c "%SUITABLE%" >nul 2>&1 && set PYTHON="%%F\python.exe"
exit /b
