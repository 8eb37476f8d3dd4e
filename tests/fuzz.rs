//! Seeded random input for the editing model and for each parser. No input may cause a panic.
//!
//! `FUZZ_SEED` chooses other input, and `FUZZ_SCALE` multiplies how much of it there is.

use crate::harness::{Editor, Failure, Project};
use nerve_protocol::{Decoder, Wire};

const SAMPLE: &str = "fn main(a, [b]) {\n\tlet 日本語 = \"e\u{301}te\u{301} 🧑\u{200d}🌾\"; // 0x1f -3.\n\n  <p>🇸🇪🇸🇪 <b>कि กำ</b></p> One. Two\n}\n";

fn setting(name: &str) -> u64 {
    std::env::var(name).map_or(1, |value| value.parse().unwrap())
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    /// Up to `most` of the space-separated `pieces`, joined. `␣` stands for a space and `␤` for a line break.
    fn join(&mut self, pieces: &str, most: usize) -> String {
        let pieces: Vec<_> = pieces.split_whitespace().collect();
        (0..=self.below(most))
            .map(|_| pieces[self.below(pieces.len())])
            .collect::<String>()
            .replace('␣', " ")
            .replace('␤', "\n")
    }

    fn damage(&mut self, sample: &[u8]) -> Vec<u8> {
        let mut bytes = sample.to_vec();
        for _ in 0..=self.below(4) {
            let at = self.below(bytes.len() + 1);
            let end = (at + self.below(3)).min(bytes.len());
            bytes.splice(at..end, (0..self.below(3)).map(|_| self.below(256) as u8).collect::<Vec<_>>());
        }
        bytes
    }
}

/// Runs `round` on a fresh buffer, `rounds` times. It returns its input, which a failure shows.
fn fuzz(rounds: u64, mut round: impl FnMut(&mut Editor, &Project, &mut Random) -> String) {
    let project = Project::new(&[("f", SAMPLE)]);
    let log = project.home.join("state/nerve/log");
    let (mut editor, mut random) = (None, Random(setting("FUZZ_SEED")));
    for number in 0..rounds * setting("FUZZ_SCALE") {
        if number % 50 == 0 {
            // A hidden buffer with changes keeps random commands from leaving the editor.
            let unsaved = "new | call setline(1, 'unsaved') | hide";
            editor = Some(Editor::clean(
                &project,
                &["--cmd", "set shell=false nomore nowrite", "-c", unsaved, "f"],
                Some((30, 12)),
            ));
        }
        let editor = editor.as_mut().unwrap();
        let input = round(editor, &project, &mut random);
        let is_alive = reset(editor).is_ok();
        let logged = std::fs::read_to_string(&log).unwrap_or_default();
        assert!(is_alive && !logged.contains("panicked"), "round {number}: {input}\n{logged}");
    }
}

fn escape(editor: &mut Editor) -> Result<Wire, Failure> {
    editor.type_keys("<Esc><Esc><Esc><Esc><C-\\><C-n>")
}

fn reset(editor: &mut Editor) -> Result<Wire, Failure> {
    escape(editor)?;
    editor.type_keys(":silent! tabonly! | silent! only! | silent! edit! f | for r in split('0123456789ab-\"', '\\zs') | call setreg(r, 'y') | endfor<CR>")?;
    escape(editor)?;
    editor.eval("1")
}

const KEYS: &str = r#"h j k l w b e W B E ge 0 ^ $ g_ gg G { } ( ) % [( ]} ]] [m H M L f t F T ; , n N * # 2␣ 3l 2j d c y < > = gu gU g~ g? gq gw
    i a I A o O R gR s S C D x X J gJ r gr ~ p P gp ]p u <C-r> U g- g+ . v V <C-v> gv gn gh iw aw is as ip ap i( a[ it at i" a' <Esc> <Esc>
    <Esc> <Esc> <Esc> <CR> <BS> <Del> <Tab> <Left> <Right> <Up> <Down> <End> <C-w>s <C-w>v <C-w>w <C-u> <C-d> <C-t> <C-o> <C-a> <C-x> <C-n> <C-p>
    <C-e> <C-y> <C-f> <C-b> <C-k> <C-g> ma `a 'a `[ `] `< `. g; zf zo zc zd zz zt gj gk g$ "a "_ é 本 🧑‍🌾 ́ ␣ /a<CR> ?本<CR> /$/e-1<CR>
    <C-x><C-n> <C-x><C-l> <C-x><C-p> <C-x><C-i> <C-_> <C-^> <C-]> zy zp gd"#;

const OPTIONS: &str = "ve=all␣ ve=block␣ ve=onemore␣ ve=␣ sel=exclusive␣ sel=old␣ sel&␣ tw=8␣ tw=0␣ si!␣ cin!␣ et!␣ sts=3␣ sw=2␣ ts=3␣ \
    fo+=ron2␣ ww+=h,l,[,],~␣ wrap!␣ lbr!␣ bri!␣ sms!␣ list!␣ nu!␣ so=2␣ fdm=indent␣ fdm=manual␣ sol!␣ js!␣ \
    vts=3,5␣ vsts=2,3␣ fo+=am1␣ fo+=bvp]␣ pi!␣ ci!␣ ri!␣ ari!␣ dg!␣ deco!␣ lisp!␣ inf!␣ ic!␣ cot=menuone,preinsert␣ \
    cot=menu,longest,fuzzy␣ cino=(0,W2,J1,l1␣ cpo+=EIJMXq%>␣";

#[test]
fn any_keys_leave_the_cursor_on_a_character_and_undo_restores_the_text() {
    fuzz(150, |editor, _, random| {
        let (options, keys) = (random.join(OPTIONS, 2), random.join(KEYS, 200).replace("< ", "<lt> "));
        let input = format!("set {options}\n{keys}");
        let prepare = format!("set {options} | let g:before = getline(1, '$')");
        let Ok(Wire::Int(start)) = editor.command(&prepare).and_then(|_| editor.eval("changenr()")) else {
            return input;
        };
        let is_sound = editor.type_keys(&keys).and_then(|_| escape(editor)).and_then(|_| {
            editor.lua(&format!(
                "local line, column = vim.api.nvim_get_current_line(), vim.fn.col('.') - 1
                 if vim.fn.bufname() ~= 'f' then return true end
                 local is_on_start = column >= #line or vim.fn.byteidx(line, vim.fn.charidx(line, column)) == column
                 if not is_on_start then return ('column %d is inside a character of %q'):format(column, line) end
                 vim.cmd('silent undo {start}')
                 local text = vim.fn.getline(1, '$')
                 return vim.deep_equal(text, vim.g.before) or 'undo {start} left ' .. vim.inspect(text)"
            ))
        });
        if let Ok(verdict) = is_sound {
            assert_eq!(verdict.as_str(), None, "{input}");
        }
        input
    });
}

const PATTERN: &str = r"a e 本 . * \+ \= \{ \{-1,3} } \( \) \%( \| \& \@= \@<! \@> \zs \ze \1 [ ] [^ - [:alpha:] ^ $ \< \> \n \_s \_. \v \V \c \%[ \%3l \%<4c \%V \%# \%d9 \%u ~ \ ( ) | + @ %";

/// Runs scripts made of `pieces` through `run`, which may refuse them.
fn fuzz_text(rounds: u64, pieces: &str, most: usize, run: impl Fn(&mut Editor, &str) -> Result<Wire, Failure>) {
    fuzz(rounds, |editor, _, random| {
        let inputs: Vec<_> = (0..20).map(|_| random.join(pieces, most)).collect();
        let hangs = |input: &&String| matches!(run(editor, input), Err(Failure::Dead)) || escape(editor).is_err();
        inputs.iter().find(hangs).map_or(format!("{inputs:#?}"), |input| panic!("no answer after {input:?}"))
    });
}

#[test]
fn any_pattern_matches_or_is_refused() {
    fuzz_text(30, PATTERN, 8, |editor, pattern| {
        editor.call("nvim_call_function", vec!["search".into(), Wire::Array(vec![pattern.into(), "b".into()])])?;
        editor.command(&format!("silent %s/{pattern}/<\\u\\1&>/ge | undo 0"))
    });
}

#[test]
fn any_ex_command_runs_or_is_refused() {
    let pieces = r#"% , ; . $ 0 1 3 99 99999999999999999999 + - 'a '< '[ /a/ ?本 \/ | ␣ ␣ ␣ ! " \ delete yank put move copy join > < sort retab center right
        left s/a/b/ g/e/ v/e/ normal␣x mark undo redo earlier set␣ ts= fo+= isk= comments= cino= buffer bdelete badd args split resize
        tabnew tabmove fold print z = map␣ <Esc> <C- command␣X -nargs= -count= autocmd␣ User highlight␣ match␣ silent vertical 2tab filter␣ # <cword> :h :e é"#;
    // The Escapes answer any question that the command asks.
    let run = "vim.api.nvim_feedkeys(('\\27'):rep(5), 'n', false) vim.cmd(...)";
    fuzz_text(40, pieces, 6, |editor, line| {
        editor.call("nvim_exec_lua", vec![run.into(), Wire::Array(vec![line.into()])])
    });
}

#[test]
fn any_vimscript_runs_or_is_refused() {
    let pieces = r#"let␣x= echo␣ if␣ ␤else␤ ␤endif␤ for␣x␣in␣ ␤endfor␤ try␤ ␤catch␤ ␤endtry␤ function␣F() ␤endfunction␤ return␣ call␣ ␤ | ( ) [ ] { } #{ , : ? . .. ->
        + - * / % ! == =~ && 0 -1 2 1.5 0z1f 9223372036854775807 'é本' "\u{" " ' $" x g: v:null &ts @a [1,2] {'a':1} {x->x} strpart( strcharpart( printf( '%5.2s' split(
        remove( insert( get( matchstr( substitute( byteidx( charidx( str2nr( nr2char( slice( tr( trim( setline( cursor( virtcol( getregion( eval( json_decode("#;
    fuzz_text(40, pieces, 10, |editor, script| editor.call("nvim_exec2", vec![script.into(), Wire::Map(Vec::new())]));
}

#[test]
fn any_key_notation_or_snippet_is_read() {
    fuzz_text(10, "< > C- S- M- 2- Char- F1 lt Leader x é \u{80} - 0x 99999999999", 8, |editor, text| {
        editor.call(
            "nvim_exec_lua",
            vec!["return vim.fn.keytrans(vim.keycode(...))".into(), Wire::Array(vec![text.into()])],
        )
    });
    fuzz_text(10, r"$ ${ } 1 2 0 : | , / \ TM_FILENAME é ␤ x", 10, |editor, snippet| {
        editor.call(
            "nvim_exec_lua",
            vec!["vim.snippet.expand(...) vim.snippet.stop()".into(), Wire::Array(vec![snippet.into()])],
        )?;
        escape(editor)
    });
}

#[test]
fn a_damaged_state_file_is_read_or_refused() {
    let samples = [("rshada!", &include_bytes!("stored/shada-1")[..]), ("rundo", include_bytes!("stored/undo-1"))];
    fuzz(60, |editor, project, random| {
        let (command, sample) = samples[random.below(2)];
        let damaged = random.damage(sample);
        project.write("state", &damaged);
        _ = editor.command(&format!("{command} state | wshada! merged"));
        format!("{command} {damaged:?}")
    });
}

#[test]
fn damaged_rpc_is_decoded_alike_in_pieces_of_any_size() {
    let sample = b"\x94\x00\x01\xa9nvim_eval\x93\xa11\x81\xa1k\xcb\0\0\0\0\0\0\0\0\xd4\x00\x01\x93\x02\xa1m\xdc\x00\x01\xc4\x02ab";
    let mut random = Random(setting("FUZZ_SEED"));
    for _ in 0..5000 * setting("FUZZ_SCALE") {
        let damaged = random.damage(sample);
        let [whole, pieces] = [damaged.len().max(1), 1 + random.below(5)].map(|size| {
            let (mut decoder, mut seen) = (Decoder::new(), Vec::new());
            for piece in damaged.chunks(size) {
                decoder.feed(piece);
                while let Some(message) = decoder.next_message().transpose() {
                    let Ok(message) = message else { return seen };
                    seen.push(format!("{message:?}"));
                }
            }
            seen
        });
        assert_eq!(whole, pieces, "{damaged:?}");
    }
}

#[test]
fn a_damaged_message_from_a_language_server_is_read_or_refused() {
    let samples = [
        r#"{"method":"textDocument/publishDiagnostics","params":{"uri":"URI","diagnostics":[{"range":{"start":{"line":1,"character":7},"end":{"line":3,"character":9}},"severity":2,"message":"é \ud83c\udf88\n","tags":[1]}]}}"#,
        r#"{"id":2,"result":{"itemDefaults":{"editRange":{"start":{"line":0,"character":1},"end":{"line":0,"character":2}}},"items":[{"label":"a","kind":3},{"label":"本","insertTextFormat":2,"textEdit":{"newText":"b($1)"}}]}}"#,
        r#"{"id":"x","method":"workspace/applyEdit","params":{"edit":{"changes":{"URI":[{"range":{"start":{"line":1,"character":6},"end":{"line":2,"character":0}},"newText":"\r\n"}]}}}}"#,
    ];
    let start = r#"vim.notify = function() end
        vim.diagnostic.config({ virtual_lines = true })
        local id = vim.lsp.start({ cmd = { 'sh', '-c', 'read -r line; cat hello; grep -q completion; cat damaged' } })
        vim.wait(1e5, function() return #vim.lsp.get_clients({ id = id }) == 1 end, 1)
        vim.lsp.omnifunc(1)
        vim.lsp.get_client_by_id(id):notify('toy/last')
        vim.wait(1e5, function() vim.cmd.redraw(); return not vim.lsp.get_client_by_id(id) end, 1)"#;
    let frame = |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    fuzz(20, |editor, project, random| {
        let (uri, mut stream) = (format!("file://{}/f", project.root.display()), Vec::new());
        for _ in 0..30 {
            let body = samples[random.below(samples.len())].replace("URI", &uri).into_bytes();
            stream.extend(if random.below(8) == 0 {
                random.damage(&frame(&body))
            } else {
                frame(&random.damage(&body))
            });
        }
        project.write("hello", frame(br#"{"id":1,"result":{"capabilities":{"completionProvider":{}}}}"#));
        project.write("damaged", &stream);
        _ = editor.type_keys("A").and_then(|_| editor.lua(start));
        String::from_utf8_lossy(&stream).into()
    });
}
