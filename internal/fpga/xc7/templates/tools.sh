{{template "banner" .}}#
# Usage: sh tools.sh FOLDER
# Unpacks Debian unstable's open tools for the 7 series into FOLDER, with the libraries that they need. It needs no root,
# and gives apt a state of its own, so the system's packages and lists stay as they are.
set -eu

packages="nextpnr-himbaechel-xilinx prjxray prjxray-database yosys"
programs="nextpnr-himbaechel-xilinx xc7frames2bit bitread yosys yosys-abc"
keyring=${DEBIAN_KEYRING:-/usr/share/keyrings/debian-archive-keyring.gpg}

give_up() {
	echo "make tools: $1." >&2
	echo "Otherwise install Debian's packages $packages; or openXC7's toolchain; or Vivado." >&2
	exit 1
}

command -v apt-get >/dev/null && command -v dpkg-deb >/dev/null || give_up "it needs apt-get and dpkg-deb, as Debian and Ubuntu have"
[ -r "$keyring" ] || give_up "install the package debian-archive-keyring, or set DEBIAN_KEYRING"
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep '/debian/$' | head -n 1)}
[ -n "$mirror" ] || give_up "apt knows no mirror of Debian here, so set DEBIAN_MIRROR to the address of one"

mkdir -p "$1"
folder=$(cd "$1" && pwd)
work=$(mktemp -d "$folder/unpacking.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
mkdir -p "$work/state/lists/partial" "$work/cache/archives/partial" "$work/empty" "$work/root" "$work/bin"
: >"$work/state/status"
echo "deb [signed-by=$keyring] $mirror sid main" >"$work/sources.list"

# The system's settings for proxies still hold. Its hooks, which would act on the system, do not.
cat >"$work/apt.conf" <<END
#clear APT::Update;
#clear APT::Default-Release;
#clear DPkg;
#clear Acquire::IndexTargets::deb::DEP-11;
Dir::State "$work/state";
Dir::State::status "$work/state/status";
Dir::Cache "$work/cache";
Dir::Log "$work/state";
Dir::Etc::SourceList "$work/sources.list";
Dir::Etc::SourceParts "$work/empty";
Dir::Etc::Preferences "$work/empty/none";
Dir::Etc::PreferencesParts "$work/empty";
Acquire::Languages "none";
APT::Sandbox::User "$(id -un)";
Debug::NoLocking "true";
END
echo "fetching $packages from Debian unstable"
apt-get -c "$work/apt.conf" -qq --error-on=any update || give_up "apt could not read the lists of Debian unstable"
apt-get -c "$work/apt.conf" -qq --download-only --no-install-recommends install $packages ||
	give_up "apt could not fetch the packages"
for package in "$work"/cache/archives/*.deb; do
	dpkg-deb -x "$package" "$work/root"
	dpkg-deb --show "$package" >>"$work/versions.txt"
done

# Each program starts through the unpacked loader, so that it finds the unpacked libraries. The loader goes beside the
# programs, which look for their data from there.
for loader in "$work"/root/usr/lib/*/ld-linux*.so.*; do
	cp "$loader" "$work/root/usr/bin/loader"
	libraries=$(basename "$(dirname "$loader")")
done
for program in $programs; do
	mv "$work/root/usr/bin/$program" "$work/root/usr/bin/$program.itself"
	cat >"$work/root/usr/bin/$program" <<END
#!/bin/sh
usr=\$(dirname "\$(dirname "\$(readlink -f "\$0")")")
export PYTHONHOME="\$usr"
exec "\$usr/bin/loader" --library-path "\$usr/lib/$libraries" "\$usr/bin/$program.itself" "\$@"
END
	chmod +x "$work/root/usr/bin/$program"
	ln -s "../root/usr/bin/$program" "$work/bin/$program"
done
"$work/bin/nextpnr-himbaechel-xilinx" --version || give_up "Debian's nextpnr does not run here"

for part in root bin versions.txt; do
	rm -rf "${folder:?}/$part"
	mv "$work/$part" "$folder/$part"
done
echo "the tools are in $folder, and versions.txt there lists them"
