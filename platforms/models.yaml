# NAS models by platform, with their first and last DSM version. docs/reference/platforms.md names the sources.
# Those give no range for RS1619xs+, RS2818RP+ and RS2825RP+, so each has that of its platform's models of the same time.
"6281":
  - { from: "3.1", to: "4.2", models: DS109 DS209 DS409 DS409slim RS409 }
  - { from: "3.1", to: "5.2", models: DS110j DS210j DS410j }
  - { from: "3.1", to: "6.2", models: DS111 DS211 DS211+ DS211j DS411 DS411j DS411slim RS411 }
  - { from: "3.2", to: "6.2", models: DS212 DS212+ DS212j RS212 RS812 }
  - { from: "4.0", to: "6.2", models: DS112 DS112+ DS112j DS213 }
  - { from: "4.1", to: "6.2", models: DS213air DS413j }
"824x":
  - { from: "3.1", to: "4.2", models: DS209j }
  - { from: "3.2", to: "4.2", models: DS109j }
"853x":
  - { from: "3.1", to: "4.2", models: DS109+ DS209+ DS209+II DS409+ DS509+ RS409+ RS409RP+ }
  - { from: "3.1", to: "5.2", models: DS110+ DS210+ DS410 }
alpine:
  - { from: "5.1", to: "7.1", models: DS1515 DS2015xs }
  - { from: "5.2", to: "7.1", models: DS715 }
  - { from: "6.1", models: DS1517 DS1817 }
alpine4k:
  - { from: "5.2", models: DS416 }
  - { from: "5.2", to: "7.1", models: DS215+ }
apollolake:
  - { from: "6.1", models: DS218+ DS418play DS718+ DS918+ }
  - { from: "6.2", models: DS1019+ DS620slim }
armada370:
  - { from: "4.2", to: "7.1", models: DS213j RS214 }
  - { from: "4.3", to: "6.0", models: EDS14 }
  - { from: "4.3", to: "7.1", models: DS114 DS214se }
  - { from: "5.0", to: "7.1", models: DS115j DS414slim }
  - { from: "5.2", to: "7.1", models: DS216se }
armada375:
  - { from: "5.1", to: "7.1", models: DS115 DS215j }
armada37xx:
  - { from: "6.2", models: DS119j DS120j }
armada38x:
  - { from: "5.2", models: DS216 DS216j DS416j }
  - { from: "6.0", models: DS116 DS416slim RS217 RS816 }
  - { from: "6.1", models: DS218j }
  - { from: "6.2", models: DS419slim }
armadaxp:
  - { from: "4.3", to: "7.1", models: DS214 DS214+ DS414 RS814 }
  - { from: "5.1", to: "7.1", models: RS815 }
avoton:
  - { from: "5.0", to: "7.1", models: DS1515+ DS1815+ DS415+ }
  - { from: "5.1", to: "7.1", models: DS2415+ RS815+ RS815RP+ }
  - { from: "5.2", models: RS2416+ RS2416RP+ }
  - { from: "6.1", models: DS1517+ DS1817+ RS818+ RS818RP+ }
  - { from: "6.2", models: RS1219+ }
braswell:
  - { from: "5.2", models: DS216+ DS716+ }
  - { from: "6.0", models: DS216+II DS416play DS716+II DS916+ }
broadwell:
  - { from: "6.0", models: DS3617xs RS18017xs+ RS3617RPxs RS3617xs+ RS4017xs+ }
  - { from: "6.1", models: FS2017 RS3618xs }
  - { from: "6.2", models: DS3617xsII FS3400 }
broadwellnk:
  - { from: "6.1", models: DS3018xs FS1018 }
  - { from: "6.2", models: DS1621xs+ FS3600 RS1619xs+ RS3621RPxs RS3621xs+ RS4021xs+ SA3400 SA3600 }
  - { from: "7.0", models: DS3622xs+ }
broadwellnkv2:
  - { from: "7.1", models: FS3410 SA3410 SA3610 }
broadwellntbap:
  - { from: "6.2", models: SA3200D }
  - { from: "7.1", models: SA3400D }
bromolow:
  - { from: "3.1", to: "6.2", models: DS3611xs RS3411RPxs RS3411xs }
  - { from: "3.2", to: "6.2", models: DS3612xs RS3412RPxs RS3412xs }
  - { from: "4.1", to: "7.1", models: RS10613xs+ RS3413xs+ }
  - { from: "4.3", to: "7.1", models: RS3614xs+ }
  - { from: "5.0", to: "7.1", models: RS3614RPxs RS3614xs }
  - { from: "5.1", to: "7.1", models: DS3615xs RC18015xs+ }
  - { from: "5.2", models: RS18016xs+ }
  - { from: "6.0", models: RS3617xs }
cedarview:
  - { from: "3.2", to: "6.2", models: DS1512+ DS1812+ }
  - { from: "4.0", to: "6.2", models: DS412+ RS2212+ RS2212RP+ RS812+ RS812RP+ }
  - { from: "4.1", to: "7.1", models: DS2413+ DS713+ }
  - { from: "4.2", to: "7.1", models: DS1513+ DS1813+ RS2414+ RS2414rp+ }
  - { from: "4.3", to: "7.1", models: RS814+ RS814RP+ }
comcerto2k:
  - { from: "5.0", to: "7.1", models: DS414j }
denverton:
  - { from: "6.1", models: DS1618+ RS2418+ RS2418RP+ RS2818RP+ }
  - { from: "6.2", models: DS1819+ DS2419+ DS2419+II DVA3219 DVA3221 RS820+ RS820RP+ }
dockerx64:
  - { from: "6.0", to: "6.2", models: DockerDSM }
epyc7002:
  - { from: "7.1", models: SA6400 }
evansport:
  - { from: "4.3", to: "7.1", models: DS214play }
  - { from: "5.0", to: "7.1", models: DS415play }
geminilake:
  - { from: "6.2", models: DS1520+ DS220+ DS420+ DS720+ DS920+ }
  - { from: "7.1", models: DS423+ DVA1622 }
  - { from: "7.2", models: DS224+ }
geminilakenk:
  - { from: "7.2", models: DS225+ DS425+ }
grantley:
  - { from: "6.0", models: FS3017 }
hi3535:
  - { from: "5.2", to: "6.2", models: NVR216 }
  - { from: "6.1", to: "6.2", models: NVR1218 }
kvmx64:
  - { from: "6.0", models: VirtualDSM }
monaco:
  - { from: "5.2", models: DS216play }
purley:
  - { from: "6.2", models: FS6400 }
  - { from: "7.1", models: HD6500 }
qoriq:
  - { from: "4.0", to: "6.2", models: DS213+ }
  - { from: "4.1", to: "6.2", models: DS413 }
r1000:
  - { from: "7.1", models: DS1522+ DS723+ DS923+ RS422+ }
r1000nk:
  - { from: "7.2", models: DS725+ }
rtd1296:
  - { from: "6.1", models: DS118 DS218 DS218play DS418 DS418j }
  - { from: "6.2", models: DS220j DS420j RS819 }
rtd1619b:
  - { from: "7.1", models: DS223 DS223j DS423 }
  - { from: "7.2", models: DS124 }
v1000:
  - { from: "6.2", models: DS1621+ DS1821+ RS1221+ RS1221RP+ RS2421+ RS2421RP+ RS2821RP+ }
  - { from: "7.0", models: DS2422+ FS2500 }
  - { from: "7.1", models: DS1823xs+ RS2423+ RS2423RP+ RS822+ RS822RP+ }
v1000nk:
  - { from: "7.2", models: DS1525+ DS1825+ DS925+ RS2825RP+ }
x64:
  - { from: "2.2", to: "5.2", models: DS1010+ }
  - { from: "3.1", to: "5.2", models: DS710+ RS810+ RS810RP+ }
  - { from: "3.1", to: "6.2", models: DS1511+ DS2411+ DS411+ DS411+II RS2211+ RS2211RP+ }
  - { from: "3.2", to: "6.2", models: DS712+ }
