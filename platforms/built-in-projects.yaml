# Projects that the toolkits of DSM 4 and 5 hold prebuilt.
- dsm: ["4.2", "4.3", "5.0", "5.1", "5.2"]
  projects: >-
    attr-2.4.44 avahi-0.6.28 bdb-5.x bdb.1.85 bzip2-1.0.5 cups-1.4.5 cups-1.5.x curl-7.21 curl-7.x cyrus-sasl-2.1.22
    dbus-1.6.x enca-1.13 exiv2-0.20 expat-1.95.8 expat-2.x faac-1.28 ffmpeg-0.7.x fileindex freetype-2.3.7 gd-2.0.35
    glib-2.24.2 glib-2.28.8 google-authenticator-1.x google-cloud-print icu22 inotify-tools-3.14 jpeg-6b jsoncpp
    krb5-1.9.2 lame-398 libdaemon-0.14 libevent-2.0.15 libexif-0.6.19 libfindhost libgcrypt-1.4.4 libgpg-error-1.7
    libgphoto2-2.1.99 libgssglue-0.x libhwcontrol libnatpmp libnfsidmap-0.x libpng-1.2.x librpcsecgss-0.x
    libssh2-1.2.x libssh2-1.4.x libsynoacl libsynoautoblock libsynobandwidth libsynocgi libsynocore libsynoflashcache
    libsynoldap libsynomyds libsynoproxy libsynorecycle libsynosas libsynosdk libsynosmtp libsynostorage
    libsynovspace_wrapper libsynowireless libtirpc-0.2.x libupnp-1.6.6 libusb-0.1.12 libxml2-2.7 libxslt-1.1.x
    linux-2.6.24 linux-2.6.32 linux-2.6.37 linux-3.x linux-pam lnxlibnet lunbackup mDNSResponder-258.13 ncurses-5.5
    net-snmp-5.x netatalk-2.x nfs-utils-1.2.1 opencore-amr-0.1.2 openldap-2.3.11 openssl-1.0.0a openssl-1.0.x
    openssl-fips-2.0.x pam-0.99.3.0 pcre-7.9 postgresql-8.3.11 postgresql-8.3.x readline-6.x rsync-3.x S2S sg3_utils
    sqlite-3.7.3 synobackup synobios synodb synoddns synoindex synoiscsiep synologd synopkg synoportforwarding
    synorouterclient synoscheduler synosnmp synosyslogclient synoutilscpp synowimax taglib-1.6.3 tcp_wrappers_7.6
    tiff-4.0.x unrar385 webapi xapian-core-1.0.8 zlib-1.2
- dsm: ["4.2", "4.3", "5.0", "5.1"]
  projects: >-
    p7zip_4.58
- dsm: ["4.2", "5.0", "5.1", "5.2"]
  projects: >-
    synomount synorelayservice webfm2
- dsm: ["4.3", "5.0", "5.1", "5.2"]
  projects: >-
    boost-1.x dbus-glib-0.x json-c-0.x libdsm libgpg-error-1.x libmcrypt-2.5.8 libqrencode-3.3.x libsynovspace-wrapper
    libupnp-1.6.x nfs-utils-1.2.x openldap-2.4.x p7zip-4.58 pth-2.x sg3-utils synoreport tcp-wrappers-7.6
    wvstreams-4.6.x
- dsm: ["4.2", "4.3", "5.0"]
  projects: >-
    libs3-1.4
- dsm: ["4.2", "5.1", "5.2"]
  projects: >-
    synojslib
- dsm: ["4.3", "5.0", "5.1"]
  projects: >-
    libgcrypt-1.x
- dsm: ["5.0", "5.1", "5.2"]
  projects: >-
    alsa-lib-1.0.25 apache-2.2.x bluez-4.x bzip2-1.x cifs-utils-5.x ffmpeg-2.0.x freetype-2.x gd-2.x glib-2.x
    gtest-1.6.x http-file-outputer intelce-utilities libaio-0.x libevent-2.x libexif-0.6.x libffi-3.x libical-0.x
    libjpeg-turbo-1.x libpng-1.6.x libsynobackup libsynocloudservice libsynoglusterfs-dsm libsynoserviceutil
    libsynoshare libsynoudpd libtiff-4.x libxml2-2.x libxslt-1.x ncurses-5.x pcre-8.x postgresql-9.3.x protobuf-2.4.x
    sqlite-3.8.x synocmsclient synocredential synodedup taglib-1.9.x taskmanager webapi-DSM5 x264 xz-5.x zlib-1.x
- dsm: ["4.2", "4.3"]
  projects: >-
    libiconv-1.11 mysql-5.1.49
- dsm: ["5.0", "5.1"]
  projects: >-
    librsync-0.9.x
- dsm: ["5.1", "5.2"]
  projects: >-
    apparmor-2.8.x apr-1.5.x apr-util-1.5.x freetds-0.x gdbm-1.x gmp-6.x gnutls-3.2.x gvfs-1.x gzip-1.x icu-53.x
    imap-2007f krb5-1.12.x libgcrypt-1.6.x libproxy-0.4.x libsoup-2.x libsynoftp libsynohacore libsynonfs
    libsynoportmap libsynopunch netatalk-3.x nettle-2.x p7zip-9.x php-5.5.x php-synocompiler python-2.7.x synoconfd
    synovfs udt-4.x webapi-Core
- dsm: ["4.2"]
  projects: >-
    dsm dsm-Indexer lnxsdk synovpnclient uclinux2422
- dsm: ["5.1"]
  projects: >-
    libplist-1.x
- dsm: ["5.2"]
  projects: >-
    apparmor-2.9.x apparmor-2.9.x-virtual-libapparmor avahi-0.6.x dsm-CommonModules libmnl-1.0.x libpcap
    libsynoahacore libsynodrcore libsynodrnode libsynoghost libsynoquota libsynoretention libsynosharereplica
    linux-3.10.x linux-3.10.x-bsp linux-3.4.x syno-access-token synoprinter synoretention synoSDSjslib
