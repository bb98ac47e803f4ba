; Inno Setup's recipe for the Windows installer. package.py passes Version, Root and perhaps Signed.

[Setup]
AppId={{6F1B0C52-7D4E-4B8A-9C35-2E8A41D7C9B3}
AppName=Climort
AppVersion={#Version}
VersionInfoVersion={#Version}
DefaultDirName={autopf}\Climort
DisableProgramGroupPage=yes
; Office computers rarely let their users act as administrators.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
; Windows 10, version 1809, is the oldest that Qt 6 supports.
MinVersion=10.0.17763
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile={#Root}\build\generated\climort.ico
UninstallDisplayIcon={app}\Climort.exe
OutputDir={#Root}\dist
OutputBaseFilename=Climort-{#Version}-windows-setup
SolidCompression=yes
WizardStyle=modern
#ifdef Signed
SignTool=climort
#endif

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An earlier version's libraries must not mix with this one's.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Root}\dist\climort\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs createallsubdirs

[Icons]
Name: "{autoprograms}\Climort"; Filename: "{app}\Climort.exe"
Name: "{autodesktop}\Climort"; Filename: "{app}\Climort.exe"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.climort"; ValueType: string; ValueData: "Climort.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Climort.Project"; ValueType: string; ValueData: "Climort project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Climort.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\Climort.exe,0"
Root: HKA; Subkey: "Software\Classes\Climort.Project\shell\open\command"; ValueType: string; ValueData: """{app}\Climort.exe"" ""%1"""

[Run]
Filename: "{app}\Climort.exe"; Description: "{cm:LaunchProgram,Climort}"; Flags: nowait postinstall skipifsilent
