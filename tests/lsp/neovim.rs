//! A real editor, set up as the manual says.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
#[ignore = "needs Neovim 0.11 or later, as `nvim` on the PATH"]
fn neovim_shows_goals_and_applies_fixes() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let page = include_str!("../../docs/editors.md");
    let set_up = page.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    fs::write(
        folder.path().join("init.lua"),
        set_up.replace("/path/to/palisade", root.to_str().unwrap()),
    )
    .unwrap();
    fs::write(folder.path().join("a.pal"), include_str!("neovim/passing.pal.in")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_palisade")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap_or_default();
    let mut command = Command::new("nvim");
    command
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l"])
        .arg(root.join("tests/lsp/neovim/session.lua"));
    command.env(
        "PATH",
        env::join_paths([binaries].into_iter().chain(env::split_paths(&path))).unwrap(),
    );
    for kind in ["CONFIG", "DATA", "STATE", "CACHE"] {
        command.env(format!("XDG_{kind}_HOME"), folder.path());
    }
    let output = command.current_dir(&folder).output().expect("`nvim` is on the PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let check = Command::new(env!("CARGO_BIN_EXE_palisade"))
        .args(["check", "a.pal"])
        .current_dir(&folder)
        .output();
    assert!(check.unwrap().status.success(), "what the editor saved is proved");
    assert!(
        fs::read_to_string(folder.path().join("a.pal")).unwrap().contains("store(flag, 1, rel)")
    );
}
