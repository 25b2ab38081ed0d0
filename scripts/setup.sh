# shellcheck shell=bash
# What the scripts in this folder share: --help, installing missing packages, and building. Source it; do not run it.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
build_options=()

# Ends the script if its first argument is --help or --version. The help is the comment that the script opens with.
answer_help_or_version() {
    case ${1:-} in
    -h | --help) sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0" ;;
    --version) sed -n 's/^project(Scoria VERSION \([0-9.]*\).*/scoria \1/p' "$root/CMakeLists.txt" ;;
    *) return 0 ;;
    esac
    exit 0
}

take_no_arguments() {
    answer_help_or_version "$@"
    if (($# > 0)); then
        echo "$0 takes no argument but --help or --version" >&2
        exit 2
    fi
}

# Installs those of the named Debian packages that are missing. Without apt, it lists them and carries on.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This system has no apt. Install its equivalents of these Debian packages:" >&2
        printf '    %s\n' "$@" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f='<${db:Status-Status}>' "$package" 2>/dev/null) != *"<installed>"* ]]; then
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
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# Builds the named targets. A new build folder is an optimised one; an existing one keeps its options.
build_targets() {
    local packages
    mapfile -t packages <"$root/scripts/packages.txt"
    install_packages "${packages[@]}"
    if [[ ! -f $build/CMakeCache.txt ]]; then
        cmake -S "$root" -B "$build" -G Ninja -DCMAKE_BUILD_TYPE=Release "${build_options[@]}" >&2
    else
        cmake -S "$root" -B "$build" --log-level=WARNING >&2
    fi
    cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
}
