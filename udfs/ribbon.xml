<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="gsacTab" label="GSAC">
        <group id="gsacCreate" label="Create">
          <menu id="new" label="New from template" size="large" imageMso="FileNew"
                supertip="Write a workbook with a worked example in it."/>
          <menu id="screen" label="Screen laboratory file" size="large" imageMso="Filter"
                supertip="Compare soil results from AGS, CSV or Excel files with the criteria for a land use."/>
        </group>
        <group id="gsacWorkbook" label="This workbook">
          <button id="recalculate" label="Recalculate" size="large" imageMso="CalculateNow" onAction="GsacRibbon.OnButton"
                  supertip="Calculate every formula again, using this computer's copy of the add-in."/>
          <button id="regenerate" label="Regenerate workbook" size="large" imageMso="Refresh" onAction="GsacRibbon.OnButton"
                  supertip="Save a copy with your inputs and the template's own formulas, and say what differed."/>
          <button id="explain" label="Explain error" size="large" imageMso="ErrorChecking" onAction="GsacRibbon.OnButton"
                  supertip="Say in words why the selected cell shows an error."/>
        </group>
        <group id="gsacSupport" label="Support">
          <button id="check" label="Check installation" size="large" imageMso="AcceptInvitation" onAction="GsacRibbon.OnButton"
                  supertip="Look for faults in the installation, then open the self-test."/>
          <button id="help" label="Help" size="large" imageMso="Help" onAction="GsacRibbon.OnButton"
                  supertip="Open a list of the functions with their arguments, units and defaults, and an example of each."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
