#!/bin/sh
# Put this folder's Climort in the applications menu, and let it open .climort files. For the present user only.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages"
cat > "$data/applications/climort.desktop" <<END
[Desktop Entry]
Type=Application
Name=Climort
Comment=How heat and cold drive deaths
Exec="$here/climort" %f
Icon=$here/climort.png
Categories=Science;
MimeType=application/x-climort;
END
cat > "$data/mime/packages/climort.xml" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-climort">
    <comment>Climort project</comment>
    <glob pattern="*.climort"/>
  </mime-type>
</mime-info>
END
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
echo "Climort is in the applications menu."
