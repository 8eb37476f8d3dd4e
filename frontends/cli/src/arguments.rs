//! The command line.

use std::{collections::VecDeque, ffi::OsString, path::PathBuf};

pub const HELP: &str = "\
Usage: nerve [options] [file ...]

  +[N], +/PATTERN     Start at the last line, at line N, or at a match
  +CMD, -c CMD        Run an Ex command after loading the first file
  --cmd CMD           Run an Ex command before the configuration
  -u FILE             Use this configuration; NORC for none, NONE also for no plugins
  -i FILE             Use this ShaDa file; NONE for none
  -S [FILE]           Restore a session
  -l FILE [ARG ...]   Run a Lua script and exit
  -s FILE             Type the keys in this file
  -q [FILE], -t TAG   Start at the first error, or at a tag
  -                   Read the text from standard input
  -o[N], -O[N], -p[N] Open stacked windows, windows side by side, or tab pages
  -d                  Compare the files
  -R, -m, -M, -b      Read-only, no writing, no changes, binary
  -n                  Keep no recovery journal
  -r [FILE]           Recover a file, or list what can be recovered
  -e, -E              Start in Ex mode
  -es, -Es            Run Ex commands in batch mode, without a screen
  -V[N][FILE]         Be verbose
  --clean             Neovim's defaults: no configuration, ShaDa or IDE defaults
  --noplugin          Load no plugins
  --startuptime FILE  Log how long each step of start-up takes

  --attach [ADDRESS]  Return to an editor that was detached or lost its terminal
  --ssh HOST          Edit on another machine, with the terminal here
  --embed             Speak msgpack-RPC on standard input and output
  --headless          Start no user interface
  --listen ADDRESS    Serve RPC on a socket path or HOST:PORT
  --server ADDRESS    The editor for --remote[-tab][-silent][-wait] FILE ...,
                      --remote-send KEYS, --remote-expr EXPRESSION and --remote-ui
  --api-info          Print the description of the API as msgpack
  -v, --version       Print the version
  -h, --help          Print this text
";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Request {
    Open { in_tabs: bool, is_silent: bool, waits: bool },
    Keys,
    Expression,
}

#[derive(Debug, Default, PartialEq)]
pub enum Task {
    #[default]
    Edit,
    Help,
    Version,
    ApiInfo,
    Remote(Request, Vec<OsString>),
    Attach(Option<String>),
    Ssh(OsString),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Stacked,
    SideBySide,
    Tabs,
}

#[derive(Debug, Default)]
pub struct Arguments {
    pub task: Task,
    /// What a core that is started for this command line gets.
    pub for_core: Vec<OsString>,
    pub files: Vec<OsString>,
    pub early_commands: Vec<Vec<u8>>,
    pub commands: Vec<Vec<u8>>,
    /// The arguments of a `:set` that flags stand for.
    pub settings: Vec<String>,
    pub configuration: Option<OsString>,
    /// A Lua script and its arguments.
    pub script: Option<(OsString, Vec<OsString>)>,
    pub keys: Option<PathBuf>,
    /// With the number of windows or tab pages; 0 is one for each file.
    pub layout: Option<(Layout, usize)>,
    /// The command that opens the first buffer, in place of editing the first file.
    pub opening: Option<Vec<u8>>,
    pub listen: Option<String>,
    pub server: Option<String>,
    pub startup_log: Option<PathBuf>,
    pub is_clean: bool,
    pub is_embedded: bool,
    pub is_headless: bool,
    pub is_batch: bool,
    pub reads_commands: bool,
    pub reads_stdin: bool,
    pub is_diff: bool,
    pub is_ex_mode: bool,
}

fn problem(what: &str, flag: &str) -> String {
    format!("{what}: \"{flag}\"\nMore info with \"nerve -h\"")
}

/// `command` with a file name as its argument.
pub fn with_file(command: &str, name: &[u8]) -> Vec<u8> {
    [command.as_bytes(), b" ", &nerve_editor::path::escape_for_command(name)].concat()
}

struct Words(VecDeque<OsString>);

impl Words {
    fn required(&mut self, flag: &str) -> Result<OsString, String> {
        self.0.pop_front().ok_or_else(|| problem("Argument missing after", flag))
    }

    fn text(&mut self, flag: &str) -> Result<String, String> {
        self.required(flag).map(|word| word.to_string_lossy().into())
    }

    /// The next word, unless it is a flag.
    fn optional(&mut self) -> Option<Vec<u8>> {
        self.0.pop_front_if(|word| !word.as_encoded_bytes().starts_with(b"-")).map(OsString::into_encoded_bytes)
    }
}

impl Arguments {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let mut words = Words(words.collect());
        let mut arguments = Self { for_core: words.0.clone().into(), ..Self::default() };
        while let Some(word) = words.0.pop_front() {
            match word.as_encoded_bytes() {
                b"--" => arguments.files.extend(words.0.drain(..)),
                b"-" => arguments.reads_stdin = true,
                b"+" => arguments.commands.push(b"$".into()),
                [b'+', command @ ..] => arguments.commands.push(command.into()),
                [b'-', b'-', ..] => arguments.long_flag(&word.to_string_lossy(), &mut words)?,
                [b'-', ..] => arguments.short_flags(&word.to_string_lossy(), &mut words)?,
                _ => arguments.files.push(word),
            }
        }
        Ok(arguments)
    }

    fn long_flag(&mut self, flag: &str, words: &mut Words) -> Result<(), String> {
        match &flag[2..] {
            "help" => self.task = Task::Help,
            "version" => self.task = Task::Version,
            "api-info" => self.task = Task::ApiInfo,
            "clean" => self.is_clean = true,
            "embed" => self.is_embedded = true,
            "headless" => self.is_headless = true,
            "literal" => {}
            "noplugin" | "noplugins" => self.settings.push("noloadplugins".into()),
            "cmd" => self.early_commands.push(words.required(flag)?.into_encoded_bytes()),
            "listen" => self.listen = Some(words.text(flag)?),
            "server" | "servername" => self.server = Some(words.text(flag)?),
            "startuptime" => self.startup_log = Some(words.required(flag)?.into()),
            "attach" => self.task = Task::Attach(words.optional().map(|it| String::from_utf8_lossy(&it).into())),
            "remote-ui" => self.task = Task::Attach(None),
            "ssh" => {
                let at = self.for_core.len() - words.0.len() - 1;
                self.task = Task::Ssh(words.required(flag)?);
                self.for_core.drain(at..at + 2);
            }
            "remote-send" => self.task = Task::Remote(Request::Keys, vec![words.required(flag)?]),
            "remote-expr" => self.task = Task::Remote(Request::Expression, vec![words.required(flag)?]),
            name if name.split('-').enumerate().all(|(at, part)| {
                if at == 0 { part == "remote" } else { ["tab", "silent", "wait"].contains(&part) }
            }) =>
            {
                let [in_tabs, is_silent, waits] = ["tab", "silent", "wait"].map(|part| name.contains(part));
                self.task = Task::Remote(Request::Open { in_tabs, is_silent, waits }, words.0.drain(..).collect());
            }
            _ => return Err(problem("Unknown option argument", flag)),
        }
        Ok(())
    }

    fn short_flags(&mut self, flags: &str, words: &mut Words) -> Result<(), String> {
        let mut rest = &flags[1..];
        while let Some(letter) = rest.chars().next() {
            rest = &rest[letter.len_utf8()..];
            let digit_count =
                if "oOpV".contains(letter) { rest.bytes().take_while(u8::is_ascii_digit).count() } else { 0 };
            let number = rest[..digit_count].parse::<usize>().ok();
            rest = &rest[digit_count..];
            match letter {
                'h' | '?' => self.task = Task::Help,
                'v' => self.task = Task::Version,
                'n' => self.settings.push("updatecount=0".into()),
                'b' => self.settings.push("binary".into()),
                'R' => self.settings.push("readonly".into()),
                'm' => self.settings.push("nowrite".into()),
                'M' => self.settings.push("nowrite nomodifiable".into()),
                'N' | 'X' | 'f' => {}
                'd' => self.is_diff = true,
                'o' => self.layout = Some((Layout::Stacked, number.unwrap_or(0))),
                'O' => self.layout = Some((Layout::SideBySide, number.unwrap_or(0))),
                'p' => self.layout = Some((Layout::Tabs, number.unwrap_or(0))),
                'r' | 'L' => self.opening = Some(b"recover".into()),
                'e' | 'E' if rest.starts_with('s') || words.0.pop_front_if(|word| word == "-s").is_some() => {
                    rest = rest.strip_prefix('s').unwrap_or(rest);
                    (self.is_batch, self.is_headless) = (true, true);
                    (self.reads_commands, self.reads_stdin) = (letter == 'e', self.reads_stdin || letter == 'E');
                }
                'e' | 'E' => self.is_ex_mode = true,
                'V' => {
                    self.settings.push(format!("verbose={}", number.unwrap_or(10)));
                    self.settings
                        .extend((!rest.is_empty()).then(|| format!("verbosefile={}", rest.replace(' ', "\\ "))));
                    return Ok(());
                }
                _ => return self.flag_with_argument(letter, rest, flags, words),
            }
        }
        Ok(())
    }

    fn flag_with_argument(
        &mut self,
        letter: char,
        attached: &str,
        flags: &str,
        words: &mut Words,
    ) -> Result<(), String> {
        if !attached.is_empty() && "cqt".contains(letter) {
            words.0.push_front(attached.into());
        } else if !attached.is_empty() && "Suisl".contains(letter) {
            return Err(problem("Garbage after option argument", flags));
        }
        match letter {
            'c' => self.commands.push(words.required(flags)?.into_encoded_bytes()),
            'S' => self.commands.push(with_file("source", &words.optional().unwrap_or(b"Session.vim".into()))),
            'q' => self.opening = Some(with_file("cfile", &words.optional().unwrap_or_default())),
            't' => self.opening = Some([b"tag ", words.required(flags)?.as_encoded_bytes()].concat()),
            'u' => self.configuration = Some(words.required(flags)?),
            'i' => self.settings.push(format!("shadafile={}", words.text(flags)?.replace(' ', "\\ "))),
            's' => self.keys = Some(words.required(flags)?.into()),
            'l' => {
                self.script = Some((words.required(flags)?, words.0.drain(..).collect()));
                self.is_headless = true;
            }
            _ => return Err(problem("Unknown option argument", flags)),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Arguments, String> {
        Arguments::parse(line.split(' ').map(OsString::from))
    }

    #[test]
    fn flags_combine_and_take_arguments() {
        let arguments = parse("-RO3 +5 -cquit a -- -b").unwrap();
        assert_eq!(arguments.layout, Some((Layout::SideBySide, 3)));
        assert_eq!(arguments.commands, [&b"5"[..], b"quit"]);
        assert_eq!(arguments.files, ["a", "-b"]);
        assert_eq!(arguments.settings, ["readonly"]);
    }

    #[test]
    fn a_script_takes_the_rest() {
        assert_eq!(parse("-l x.lua -u y").unwrap().script, Some(("x.lua".into(), vec!["-u".into(), "y".into()])));
    }

    #[test]
    fn the_remote_core_is_not_told_of_ssh() {
        assert_eq!(parse("-n --ssh host file").unwrap().for_core, ["-n", "file"]);
    }

    #[test]
    fn mistakes_are_named() {
        assert!(parse("--nope").unwrap_err().starts_with("Unknown option argument: \"--nope\""));
        assert!(parse("-u").unwrap_err().starts_with("Argument missing after: \"-u\""));
    }
}
