//! Every event.

macro_rules! events {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Event { $($name),* }

        impl Event {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[$(stringify!($name)),*];
                NAMES[self as usize]
            }
        }
    };
}

events! {
    BufAdd BufDelete BufEnter BufFilePost BufFilePre BufHidden BufLeave BufModifiedSet BufNew BufNewFile BufReadCmd
    BufReadPost BufReadPre BufUnload BufWinEnter BufWinLeave BufWipeout BufWriteCmd BufWritePost BufWritePre ChanInfo
    ChanOpen CmdUndefined CmdlineChanged CmdlineEnter CmdlineLeave CmdwinEnter CmdwinLeave ColorScheme ColorSchemePre
    CompleteChanged CompleteDone CompleteDonePre CursorHold CursorHoldI CursorMoved CursorMovedC CursorMovedI
    DiagnosticChanged DiffUpdated DirChanged DirChangedPre EncodingChanged ExitPre FileAppendCmd FileAppendPost
    FileAppendPre FileChangedRO FileChangedShell FileChangedShellPost FileReadCmd FileReadPost FileReadPre FileType
    FileWriteCmd FileWritePost FileWritePre FilterReadPost FilterReadPre FilterWritePost FilterWritePre FocusGained
    FocusLost FuncUndefined GUIEnter GUIFailed InsertChange InsertCharPre InsertEnter InsertLeave InsertLeavePre
    LspAttach LspDetach LspNotify LspProgress LspRequest LspTokenUpdate MenuPopup ModeChanged OptionSet QuickFixCmdPost
    QuickFixCmdPre QuitPre RecordingEnter RecordingLeave RemoteReply SafeState SearchWrapped SessionLoadPost
    SessionWritePost ShellCmdPost ShellFilterPost Signal SourceCmd SourcePost SourcePre SpellFileMissing StdinReadPost
    StdinReadPre SwapExists Syntax TabClosed TabEnter TabLeave TabNew TabNewEntered TermChanged TermClose TermEnter
    TermLeave TermOpen TermRequest TermResponse TextChanged TextChangedI TextChangedP TextChangedT TextYankPost UIEnter
    UILeave User VimEnter VimLeave VimLeavePre VimResized VimResume VimSuspend WinClosed WinEnter WinLeave WinNew
    WinResized WinScrolled
}

impl Event {
    pub const ALIASES: [(&str, Self); 4] = [
        ("BufCreate", Self::BufAdd),
        ("BufRead", Self::BufReadPost),
        ("BufWrite", Self::BufWritePre),
        ("FileEncoding", Self::EncodingChanged),
    ];

    /// The event of this name, in any case.
    pub fn find(name: &[u8]) -> Option<Self> {
        let mut named = Self::ALL.iter().map(|&event| (event.name(), event)).chain(Self::ALIASES);
        named.find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name)).map(|(_, event)| event)
    }

    /// Whether callbacks get the file's name as it was typed.
    pub fn keeps_short_name(self) -> bool {
        ["BufRead", "BufWrite", "File", "Filter"].iter().any(|start| self.name().starts_with(start))
            && self != Self::FileChangedRO
            || matches!(
                self,
                Self::BufNewFile
                    | Self::BufWinLeave
                    | Self::BufHidden
                    | Self::BufUnload
                    | Self::BufDelete
                    | Self::BufWipeout
            )
    }

    /// Whether what its patterns match is a file name, which is made absolute first.
    pub fn matches_files(self) -> bool {
        let others = [
            "Cmd", "Color", "DirCh", "FileType", "Func", "Menu", "Mode", "Option", "Quick", "Remote", "Signal", "Spell",
        ];
        let is_other = others.iter().any(|start| self.name().starts_with(start));
        !is_other
            && !matches!(
                self,
                Self::Syntax
                    | Self::User
                    | Self::TabClosed
                    | Self::WinClosed
                    | Self::WinResized
                    | Self::WinScrolled
                    | Self::CursorMovedC
                    | Self::LspProgress
            )
    }
}
