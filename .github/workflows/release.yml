# Test, build and smoke-test on all three systems. A tag such as v0.1.0 also publishes a release.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      SIGN_WINDOWS: ${{ secrets.WINDOWS_CERTIFICATE != '' && github.ref_type == 'tag' }}
      SIGN_MACOS: ${{ secrets.MACOS_CERTIFICATE != '' && github.ref_type == 'tag' }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          # The install from git clones this checkout.
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Install Qt's system libraries and a display
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb libegl1 libgl1 libglib2.0-0t64 libdbus-1-3 libfontconfig1 libxkbcommon-x11-0 \
            libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0

      - name: Lint
        if: runner.os == 'Linux'
        run: python build_spec/dev.py lint

      - name: Test
        # The real data is not in the repository. Under CI=true its tests would fail, and not skip.
        run: env -u CI python build_spec/dev.py test

      - name: Unpack the Windows certificate
        if: runner.os == 'Windows' && env.SIGN_WINDOWS == 'true'
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
        run: |
          echo "$CERTIFICATE" | base64 --decode > "$RUNNER_TEMP/certificate.pfx"
          printf 'WINDOWS_CERTIFICATE_FILE=%s\\certificate.pfx\n' "$RUNNER_TEMP" >> "$GITHUB_ENV"

      - name: Install the Windows signing tool
        if: runner.os == 'Windows' && github.ref_type == 'tag' && vars.WINDOWS_SIGN_SETUP != ''
        env:
          SETUP: ${{ vars.WINDOWS_SIGN_SETUP }}
        run: bash -ec "$SETUP"

      - name: Put the macOS certificate in a keychain
        if: runner.os == 'macOS' && env.SIGN_MACOS == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
          IDENTITY: ${{ secrets.MACOS_SIGNING_IDENTITY }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          key=$(openssl rand -hex 16)
          echo "$CERTIFICATE" | base64 --decode > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -lut 21600 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -P "$PASSWORD" -A -t cert -f pkcs12 -k "$keychain"
          security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain"
          security list-keychains -d user -s "$keychain"
          echo "MACOS_SIGNING_IDENTITY=$IDENTITY" >> "$GITHUB_ENV"

      - name: Package
        env:
          WINDOWS_SIGN_COMMAND: ${{ github.ref_type == 'tag' && secrets.WINDOWS_SIGN_COMMAND || '' }}
          WINDOWS_CERTIFICATE_PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_PASSWORD }}
        run: python build_spec/dev.py package

      - name: Smoke-test the executable
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} python build_spec/dev.py smoke

      - name: Smoke-test the wheel and the install from git
        if: runner.os == 'Linux'
        run: |
          python build_spec/dev.py smoke wheel
          python build_spec/dev.py smoke git

      - uses: actions/upload-artifact@v7
        with:
          name: climort-${{ runner.os }}-${{ runner.arch }}
          path: dist/Climort-*
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: downloads
          merge-multiple: true
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          cd downloads
          sha256sum Climort-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" Climort-* SHA256SUMS --repo "$GITHUB_REPOSITORY" --generate-notes
