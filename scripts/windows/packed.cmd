
:packed
chcp 866 >nul
echo Unpack the whole zip first: right-click it and choose "Extract All".
echo Then start this file from the unpacked folder.
echo.
echo Сначала распакуйте весь архив: щёлкните его правой кнопкой и выберите "Извлечь все".
echo Затем запустите этот файл из распакованной папки.
pause
exit /b 2
