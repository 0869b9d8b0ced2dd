@echo off
rem Explorer quotes a dropped path only if it has a space, so cmd cuts some at an ampersand.
rem The program takes them from the uncut line, and asks for a full exit, or cmd would run the rest.
setlocal EnableDelayedExpansion
set "ETHANOL_IS_CMD_LINE=!CMDCMDLINE!"
setlocal DisableDelayedExpansion
if not exist "%~dp0$python" goto packed
title ethanol-is $action
rem One line: cmd reads this file as it goes, and an upgrade may replace it meanwhile.
"%~dp0$python" -m double_click $action %* & if errorlevel 100 (pause & exit) else (pause & exit /b)
