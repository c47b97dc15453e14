//! Runs each `$ rho ...` line of the README and the docs, and compares what follows it.

use super::*;

/// Times differ from run to run.
fn without_times(text: &str) -> Vec<&str> {
    text.lines().map(|line| if line.starts_with("Time:") { "Time:" } else { line }).collect()
}

#[test]
#[cfg(unix)]
fn the_commands_shown_print_what_is_shown() {
    let (root, directory) = (std::path::Path::new(env!("CARGO_MANIFEST_DIR")), scratch("readme"));
    std::fs::copy(root.join("input.txt"), directory.join("input.txt")).unwrap();
    let mut count = 0;
    for page in ["README.md", "docs/usage.md", "docs/tutorial.md"] {
        let text = std::fs::read_to_string(root.join(page)).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let script = format!("rho() {{ '{RHO}' \"$@\"; }}; exec 2>&1; {line}");
            let ran = finish(Command::new("sh").args(["-c", &script]).current_dir(&directory));
            assert_eq!(without_times(&ran.stdout), without_times(expected), "{page}: {line}");
            count += 1;
        }
    }
    assert!(count >= 8);
    let [drawn, shown] = [directory.join("walk.svg"), root.join("docs/walk.svg")]
        .map(|file| std::fs::read(file).unwrap());
    assert!(drawn == shown, "docs/walk.svg is out of date");
}
