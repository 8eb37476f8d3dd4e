//! Spell checking against a small Hunspell dictionary.

use crate::harness::{Editor, Project};

fn start(text: &str) -> (Project, Editor) {
    let project = Project::new(&[
        ("a.txt", text),
        ("rt/spell/xx.aff", "SET UTF-8\nTRY aeiost\nSFX S Y 1\nSFX S 0 s .\n"),
        ("rt/spell/xx.dic", "3\nthe\ncat/S\nsat\n"),
    ]);
    let mut editor = Editor::clean(&project, &["a.txt"], None);
    editor.command("set runtimepath^=rt spelllang=xx spellfile=words.add spell").unwrap();
    (project, editor)
}

fn text_of(editor: &mut Editor, expression: &str) -> String {
    editor.eval(&format!("string({expression})")).unwrap().as_str().unwrap().to_owned()
}

#[test]
fn faults_are_found_and_corrected() {
    let (_project, mut editor) = start("The cats saat. the cat\nsaat\n");
    editor.type_keys("]s").unwrap();
    assert_eq!(text_of(&mut editor, "[col('.'), spellbadword()]"), "[10, ['saat', 'bad']]");
    editor.type_keys("1z=]s").unwrap();
    assert_eq!(text_of(&mut editor, "spellbadword()"), "['the', 'caps']");
    editor.command("spellrepall").unwrap();
    assert_eq!(text_of(&mut editor, "getline(1, 2)"), "['The cats sat. the cat', 'sat']");
}

#[test]
fn lua_checks_a_string() {
    let (_project, mut editor) = start("");
    assert_eq!(
        text_of(&mut editor, "v:lua.vim.spell.check('the caat sat. the cat')"),
        "[['caat', 'bad', 5], ['the', 'caps', 15]]"
    );
}

#[test]
fn the_word_list_overrules_the_dictionary() {
    let (project, mut editor) = start("The dog sat\n");
    editor.type_keys("wzgwzw").unwrap();
    assert_eq!(project.read("words.add"), "dog\nsat/!\n");
    assert_eq!(text_of(&mut editor, "spellbadword('The dog sat')"), "['sat', 'bad']");
    editor.type_keys("zuw").unwrap();
    assert_eq!(text_of(&mut editor, "spellbadword('The dog sat')"), "['', '']");
}
