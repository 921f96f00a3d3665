@echo off
rem Double-click to remove the GSAC add-in and its private Python. Your workbooks are not touched.
"%~dp0install.cmd" uninstall
