use super::*;

#[test]
fn saving_and_exporting_ask_before_replacing_and_a_moved_file_is_asked_for() {
    let folder = Folder::new();
    let mut window = Window::new(&small_study(&folder));
    window.slide("Level of t", 4.5);
    let (map, saved) = (window.map(), folder.write("mine.json", "precious"));
    window.press(Modifiers::COMMAND, Key::S);
    window.type_in("Path", &saved);
    window.enter();
    window.enter();
    assert!(window.shows("already exists") && std::fs::read(&saved).unwrap() == b"precious");
    window.click("Replace");
    for (modifiers, name) in [(Modifiers::COMMAND, "out"), (Modifiers::COMMAND | Modifiers::SHIFT, "view")] {
        window.press(modifiers, Key::E);
        window.type_in("Path", folder.path().join(name));
        window.enter();
    }
    assert!(
        ["out/corrected.nii.gz", "out/report.html", "out/clusters.tsv"]
            .iter()
            .all(|name| folder.path().join(name).is_file())
    );
    assert_eq!(std::fs::read(folder.path().join("view.png")).unwrap()[16..20], 2126u32.to_be_bytes());

    std::fs::rename(folder.path().join("bold.nii.gz"), folder.path().join("renamed.nii.gz")).unwrap();
    let mut later = Window::new(SHAPES);
    later.app().open_paths(&[saved]);
    later.settle();
    assert!(later.shows("Where is this file now?"));
    later.type_in("Path", folder.path().join("renamed.nii.gz"));
    later.enter();
    assert_eq!(later.map().verdicts, map.verdicts);
}

#[test]
fn the_last_state_comes_back_after_a_crash_but_not_after_closing() {
    let (folder, flags) = (Folder::new(), "--simulate disc --method glm --surrogates 19");
    let config = Some(folder.path().to_owned());
    let mut crashing = Window::with_config(flags, config.clone());
    crashing.slide("Level of t", 2.5);
    let is_kept = |entry: std::fs::DirEntry| {
        std::fs::read_to_string(entry.path()).is_ok_and(|text| text.contains("\"stat\": 2.5"))
    };
    crashing.until(|_| std::fs::read_dir(folder.path()).unwrap().flatten().any(is_kept));
    assert_eq!(
        Window::with_config(flags, config.clone()).closed().significance.threshold,
        Threshold::default(),
        "the first window is still alive"
    );
    drop(crashing);
    assert_eq!(Window::with_config(flags, config.clone()).closed().significance.threshold, Threshold::Stat(2.5));
    assert_eq!(Window::with_config(flags, config).closed().significance.threshold, Threshold::default());
}

#[test]
fn a_changed_workspace_says_so_and_undoing_its_opening_lets_go_of_its_file() {
    let (folder, mut window) = (Folder::new(), Window::new(SHAPES));
    let file = folder.path().join("w.json");
    Workspace { settings: settings(&small_study(&folder)), ..Workspace::default() }.save(&file).unwrap();
    window.app().open_paths(std::slice::from_ref(&file));
    window.settle();
    window.press(Modifiers::NONE, Key::PageUp);
    assert_eq!(window.app().title, "w.json – BoldLens");
    window.slide("Level of t", 4.5);
    assert_eq!(window.app().title, "w.json (changed) – BoldLens");
    window.app().dialog = Some(Dialog::Unsaved);
    window.settle();
    window.click("Save and quit");
    assert_eq!(Workspace::load(&file).unwrap().settings.significance.threshold, Threshold::Stat(4.5));

    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(*window.settings() == settings(SHAPES) && window.app().files.path().is_none());
}

#[test]
fn each_workspace_keeps_its_own_file_through_undo_and_is_not_forgotten_when_left() {
    let (folder, mut window) = (Folder::new(), Window::new(SHAPES));
    let [a, b] = ["a.json", "b.json"].map(|name| folder.path().join(name));
    let level_in = |file: &PathBuf| Workspace::load(file).unwrap().settings.significance.threshold;
    for (file, level) in [(&a, 3), (&b, 4)] {
        let settings = settings(&format!("{SHAPES} --threshold stat:{level}"));
        Workspace { settings, ..Workspace::default() }.save(file).unwrap();
    }
    window.app().open_paths(std::slice::from_ref(&b));
    window.settle();
    window.slide("Level of t", 4.5);
    window.app().open_paths(std::slice::from_ref(&a));
    window.settle();
    assert!(window.app().files.changed().eq([&b]));
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!([&a, &b].map(level_in), [3.0, 4.5].map(Threshold::Stat));
}
