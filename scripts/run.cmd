@echo off
rem Sets up whatever is missing, then runs antagon with the given arguments.
setlocal
if not defined PYTHON (where /q py && set "PYTHON=py" || set "PYTHON=python")
"%PYTHON%" "%~dp0run_windows.py" %*
exit /b %errorlevel%
