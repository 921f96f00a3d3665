Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    Describe
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    Describe
End Sub

' Excel refuses MacroOptions until a workbook is on screen, so this is tried again until it succeeds.
Private Sub Describe()
    On Error GoTo later
    DescribeFunctions
    Set host = Nothing
later:
    ThisWorkbook.Saved = True
End Sub
