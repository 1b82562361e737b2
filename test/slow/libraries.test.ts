import { testLibraries } from '../support/libraries';

testLibraries('armada370', '5.0', 'armv7', '2.15', ['armhf', '2.31']);
testLibraries('armada38x', '6.2', 'armv7', '2.20', ['armhf', '2.31']);
testLibraries('hi3535', '6.2', 'armv7-soft', '2.19', ['armel', '2.31']);
testLibraries('evansport', '5.0', 'i686', '2.13', ['i386', '2.31']);
testLibraries('rtd1296', '6.2', 'aarch64', '2.20', ['arm64', '2.28']);
testLibraries('avoton', '7.2', 'x86_64', '2.36', ['amd64', '2.36']);
