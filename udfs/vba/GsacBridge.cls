' The way to Python. A cell can call any function of a standard module, even a private one, so everything that could
' start a program is in this class. It reads no setting from any workbook or folder.
Option Explicit

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
{{activation}}

Private Const UDF_MODULE As String = "gsac_udfs.functions"

Private server As Object
Private startFailure As String
Private watchedCell As String
Private watchedRow As Long
Private watchedColumn As Long
Private reasons As String

' One call from a cell.
Public Function Calculate(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim index As Long
    Dim values() As Variant
    On Error GoTo failed
    ReDim values(0 To UBound(given))
    For index = 0 To UBound(given)
        values(index) = Contents(given(index))
    Next index
    Calculate = WithErrors(Answer(functionName, values))
    If IsWatched() Then Note CallPython("explain", Array(functionName, watchedRow, watchedColumn, values))
    Exit Function
failed:
    Calculate = CVErr(IIf(startFailure = "", xlErrValue, xlErrName))
    Note Err.Description
End Function

' One press of a ribbon button: a message, and a file to open or "".
Public Function Press(ByVal given As Variant) As Variant
    Reconnect
    Press = CallPython("press", given)
End Function

' Calculates the cell again, collecting the reason for each error that a function gives it.
Public Function Explain(ByVal cell As Object) As String
    Dim origin As Object
    Dim block As Object
    Set block = FormulaBlock(cell)
    Set origin = block.Cells(1, 1)
    Reconnect
    reasons = ""
    watchedRow = cell.Row - origin.Row
    watchedColumn = cell.Column - origin.Column
    watchedCell = origin.Address(External:=True)
    block.Calculate
    watchedCell = ""
    Explain = reasons
End Function

Public Sub Reconnect()
    Set server = Nothing
    startFailure = ""
    watchedCell = ""
End Sub

Private Function FormulaBlock(ByVal cell As Object) As Object
    If IsSpilled(cell) Then
        Set FormulaBlock = cell.SpillParent
    ElseIf cell.HasArray Then
        Set FormulaBlock = cell.CurrentArray
    Else
        Set FormulaBlock = cell
    End If
End Function

Private Function IsSpilled(ByVal cell As Object) As Boolean
    On Error GoTo noSpilling ' Excel 2019 and earlier
    IsSpilled = cell.HasSpill
noSpilling:
End Function

Private Function IsWatched() As Boolean
    If watchedCell <> "" Then IsWatched = (Application.ThisCell.Address(External:=True) = watchedCell)
End Function

Private Sub Note(ByVal reason As String)
    If reason = "" Or InStr(reasons, reason) > 0 Then Exit Sub
    If IsWatched() Then reasons = reasons & reason & vbLf & vbLf
End Sub

' Values rather than ranges cross to Python, so that it never has to call back into Excel.
Private Function Contents(Optional ByRef argument As Variant) As Variant
    If IsObject(argument) Then
        If argument.Areas.Count > 1 Then Err.Raise vbObjectError + 1, , "Give each argument one block of cells."
        Contents = argument.Value2
    ElseIf Not IsMissing(argument) Then
        Contents = argument
    End If
End Function

Private Function Answer(ByVal functionName As String, ByRef values As Variant) As Variant
    On Error GoTo stopped
    Answer = CallPython(functionName, values)
    Exit Function
stopped:
    Set server = Nothing ' Python may have been ended since the last call, so try once more
    Answer = CallPython(functionName, values)
End Function

' No workbook is passed, because xlwings would look in it for embedded code.
Private Function CallPython(ByVal functionName As String, ByVal values As Variant) As Variant
    If server Is Nothing Then Set server = XLPy()
    CallPython = server.CallUDF(UDF_MODULE, (functionName), (values)) ' brackets pass copies
End Function

' A failure is remembered until a button is pressed, or every cell would wait for it in turn.
Private Function XLPy() As Object
    Dim started As Variant
    Dim library As String
    If startFailure = "" Then
#If Win64 Then
        library = {{dll64}}
#Else
        library = {{dll32}}
#End If
        If LoadLibraryW(StrPtr(library)) = 0 Then
            startFailure = library & " is missing or blocked."
        ElseIf XLPyDLLActivateAuto(started, {{command}}, 1) <> 0 Then
            startFailure = started
        Else
            Set XLPy = started
            Exit Function
        End If
    End If
    Err.Raise vbObjectError + 2, , "GSAC could not start Python. Close Excel and run install.cmd again." & vbLf & startFailure
End Function

' Python sends every number as a Double, and an error as a Long.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim down As Long
    Dim across As Long
    If Not IsArray(result) Then
        If VarType(result) = vbLong Then result = CVErr(result)
    ElseIf IsBlock(result) Then
        For across = LBound(result, 2) To UBound(result, 2)
            For down = LBound(result, 1) To UBound(result, 1)
                If VarType(result(down, across)) = vbLong Then result(down, across) = CVErr(result(down, across))
            Next down
        Next across
    Else
        For across = LBound(result) To UBound(result)
            If VarType(result(across)) = vbLong Then result(across) = CVErr(result(across))
        Next across
    End If
    WithErrors = result
End Function

Private Function IsBlock(ByRef result As Variant) As Boolean
    On Error GoTo oneRow
    IsBlock = UBound(result, 2) >= 0
oneRow:
End Function
