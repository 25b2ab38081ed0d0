# shellcheck shell=bash
# What the scripts in this folder share: installing missing packages, and building. Source it; do not run it.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

# Installs those of the named Debian packages that are missing. Without apt, it lists them and carries on.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This system has no apt. Install its equivalents of these Debian packages:" >&2
        printf '    %s\n' "$@" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat='<${db:Status-Status}>' "$package" 2>/dev/null) != *"<installed>"* ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# Builds the named targets. A new build folder is an optimised one; an existing one keeps its options.
build_targets() {
    local packages
    mapfile -t packages <"$root/scripts/packages.txt"
    install_packages "${packages[@]}"
    if [[ ! -f $build/CMakeCache.txt ]]; then
        cmake -S "$root" -B "$build" -G Ninja -DCMAKE_BUILD_TYPE=Release >&2
    else
        cmake -S "$root" -B "$build" --log-level=WARNING >&2
    fi
    cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
}
