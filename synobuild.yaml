# yaml-language-server: $schema=src/project/synobuild.schema.json
nightly:
  projects: [myproject]
  dsm: [5.0, 6.2, 7.2]
  platforms: [all]
projects:
  checksums:
    libraries: [openssl, sqlite]
