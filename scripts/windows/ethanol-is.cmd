@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0$python" goto packed
if "%~1"=="" goto prompt
"%~dp0$python" -m ethanol_is %*
exit /b %ERRORLEVEL%

:prompt
rem A double-click lists the commands, and leaves a prompt to type them at.
pushd "%~dp0"
"%~dp0$python" -m ethanol_is --help
"%ComSpec%" /k & exit /b
