' The ribbon's callbacks. They ask the user's questions and leave the work to gsac_udfs.buttons.
' Only Subs belong here: a cell could call a Function.
Option Explicit
Option Private Module

Private Const TITLE As String = "GSAC"
Private Const ADD_IN_FILE As String = "\gsac.xlam"
Private Const LABORATORY_FILES As String = "Laboratory files (*.ags;*.csv;*.xlsx),*.ags;*.csv;*.xlsx,All files (*.*),*.*"

Public Sub OnButton(ByVal control As IRibbonControl)
    On Error GoTo failed
    Select Case Split(control.ID, "_")(0)
        Case "recalculate": RecalculateAll
        Case "regenerate": RegenerateWorkbook
        Case "new": NewFromTemplate control.Tag
        Case "screen": ScreenLaboratoryFiles control.Tag
        Case "explain": ExplainError
        Case Else: PressAndShow Array(control.ID)
    End Select
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, TITLE
End Sub

Private Sub RecalculateAll()
    Dim links As Variant
    Dim link As Variant
    RequireWorkbook
    ' Excel saves the add-in's path in a workbook, and on a colleague's computer the path differs.
    links = ActiveWorkbook.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If LCase$(Right$(link, Len(ADD_IN_FILE))) = ADD_IN_FILE And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                ActiveWorkbook.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        Next link
    End If
    Bridge.Reconnect
    Application.CalculateFull
End Sub

' Works on a copy, which holds any unsaved edits and is not locked. The open workbook is left as it is.
Private Sub RegenerateWorkbook()
    Dim book As Workbook
    Dim target As String
    Dim scratch As Variant
    RequireWorkbook
    Set book = ActiveWorkbook
    AskWhereToSave book.FullName, " regenerated", target
    If target = "" Then Exit Sub
    scratch = Bridge.Press(Array("scratch", book.Name))
    book.SaveCopyAs scratch(1)
    PressAndShow Array("regenerate", scratch(1), target)
End Sub

Private Sub NewFromTemplate(ByVal template As String)
    Dim target As String
    AskWhereToSave template, "", target
    If target <> "" Then PressAndShow Array("new", template, target)
End Sub

Private Sub ScreenLaboratoryFiles(ByVal landUse As String)
    Dim files As Variant
    Dim organicMatter As String
    Dim target As String
    files = Application.GetOpenFilename(LABORATORY_FILES, 1, "Laboratory files to screen", , True)
    If Not IsArray(files) Then Exit Sub
    organicMatter = InputBox("Soil organic matter (%)", TITLE, "1")
    If organicMatter = "" Then Exit Sub
    AskWhereToSave files(LBound(files)), " screened", target
    If target <> "" Then PressAndShow Array("screen", files, landUse, organicMatter, target)
End Sub

Private Sub ExplainError()
    Dim reasons As String
    If TypeName(ActiveCell) <> "Range" Then Err.Raise vbObjectError + 3, , "Select a cell first."
    reasons = Bridge.Explain(ActiveCell)
    If reasons = "" And IsError(ActiveCell.Value2) Then
        reasons = "No GSAC function in this cell gave the error. Select the cell that it comes from. " & _
            "For #NAME?, check the spelling and press Recalculate. For #SPILL!, clear the cells in the way."
    ElseIf reasons = "" Then
        reasons = "This cell has no error."
    End If
    MsgBox reasons, vbInformation, TITLE
End Sub

Private Sub RequireWorkbook()
    If ActiveWorkbook Is Nothing Then Err.Raise vbObjectError + 4, , "Open a workbook first, and enable editing."
End Sub

' Leaves target empty if the user cancels.
Private Sub AskWhereToSave(ByVal beside As String, ByVal ending As String, ByRef target As String)
    Dim reply As Variant
    Dim chosen As Variant
    reply = Bridge.Press(Array("suggest", beside, ending))
    chosen = Application.GetSaveAsFilename(reply(1), reply(0))
    If VarType(chosen) <> vbString Then Exit Sub
    reply = Bridge.Press(Array("confirm", chosen))
    If reply(0) <> "" Then
        If MsgBox(reply(0), vbYesNo + vbDefaultButton2 + vbExclamation, TITLE) <> vbYes Then Exit Sub
    End If
    target = chosen
End Sub

Private Sub PressAndShow(ByVal given As Variant)
    Dim reply As Variant
    Dim pages As Variant
    Dim page As Long
    Dim icon As Long
    reply = Bridge.Press(given)
    icon = IIf(reply(1) = "", vbExclamation, vbInformation)
    pages = Split(reply(0), vbFormFeed)
    For page = 0 To UBound(pages)
        If page = UBound(pages) Then
            MsgBox pages(page), icon, TITLE
        ElseIf MsgBox(pages(page) & vbLf & vbLf & "Show more?", icon + vbYesNo, TITLE) = vbNo Then
            Exit For
        End If
    Next page
    If reply(1) <> "" Then Workbooks.Open reply(1)
End Sub
