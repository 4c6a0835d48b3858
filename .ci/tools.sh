# The tools that the checks need. Each function installs its own, if they are missing.

# Installs each of the PROGRAM:PACKAGE pairs whose program is missing.
need_programs() {
    local pair packages=() as_root=()
    for pair; do
        command -v "${pair%%:*}" >/dev/null || read -r -a packages <<<"${packages[*]} ${pair#*:}"
    done
    ((${#packages[@]})) || return 0
    command -v apt-get >/dev/null || fail "install ${packages[*]}"
    [[ $EUID == 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${packages[@]}"
}

need_python() {
    if [[ -z ${SITEDIV_PYTHON:-} ]]; then
        export SITEDIV_PYTHON=$cache/venv/bin/python
        "$SITEDIV_PYTHON" -m pip --version &>/dev/null || python3 -m venv --clear "$cache/venv"
    fi
    "$SITEDIV_PYTHON" -m pip install --quiet --no-compile --requirement .ci/requirements.txt
}

need_veripb() {
    if [[ $(veripb --version 2>&1) != *3.0.2* ]]; then
        # Our proofs are short, so a full optimisation would cost more than it saves.
        CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off \
            CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 CARGO_PROFILE_RELEASE_DEBUG=false \
            cargo install veripb --version 3.0.2 --locked --force --root "$cache"
    fi
}

# Sets `oldest` to the folder of the oldest Rust that we claim, with the target for WebAssembly.
need_oldest_rust() {
    local version host
    version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    oldest=${SITEDIV_OLDEST_RUST:-$cache/rust-$version}
    if [[ -n ${SITEDIV_OLDEST_RUST:-} || -x $oldest/bin/cargo ]]; then
        :
    elif command -v micromamba >/dev/null; then
        host=$(rustc --print host-tuple)
        # Without its dependencies, which are a second C compiler.
        micromamba create --quiet --yes --prefix "$oldest" --channel conda-forge --no-deps \
            "rust=$version" "rust-std-$host=$version" "rust-std-wasm32-unknown-unknown=$version"
    elif rustup toolchain install "$version" --profile minimal --target wasm32-unknown-unknown; then
        oldest=$(rustc "+$version" --print sysroot)
    else
        fail "Rust $version is needed: install rustup or micromamba, or set SITEDIV_OLDEST_RUST" \
            "to the folder of a toolchain that has the target wasm32-unknown-unknown"
    fi
    [[ $("$oldest/bin/rustc" --version) == "rustc $version"[.\ ]* ]] ||
        fail "$oldest does not hold Rust $version"
}
