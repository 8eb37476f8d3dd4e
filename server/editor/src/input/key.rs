//! Keys.

/// The modifier bits of Neovim's key codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Modifiers(pub u8);

impl Modifiers {
    pub const NONE: Self = Self(0);
    pub const SHIFT: Self = Self(0x02);
    pub const CTRL: Self = Self(0x04);
    pub const ALT: Self = Self(0x08);
    pub const META: Self = Self(0x10);
    pub const DOUBLE_CLICK: Self = Self(0x20);
    pub const TRIPLE_CLICK: Self = Self(0x40);
    pub const QUADRUPLE_CLICK: Self = Self(0x60);
    pub const SUPER: Self = Self(0x80);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// A key that is no character, as the two bytes of its key code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Special(pub [u8; 2]);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    /// Control keys are their control characters: see [`ctrl`].
    Char(char),
    /// A byte that is not UTF-8.
    Byte(u8),
    Special(Special),
    CharWith(Modifiers, char),
    SpecialWith(Modifiers, Special),
    /// Calls the function of the mapping with this id.
    Callback(u32),
}

/// The key that CTRL and `letter` make.
pub const fn ctrl(letter: char) -> Key {
    Key::Char((letter as u8 & 0x1f) as char)
}

macro_rules! specials {
    ($($constant:ident $name:literal $code:literal)*) => {
        impl Key {
            $(pub const $constant: Self = Self::Special(Special(*$code));)*
        }

        /// The names of special keys. Where two names share a code, the first is shown.
        pub(super) const SPECIALS: &[(&str, Special)] = &[$(($name, Special(*$code))),*];
    };
}

specials! {
    BACKSPACE "BS" b"kb"  DELETE "Del" b"kD"  INSERT "Insert" b"kI"  HELP "Help" b"%1"  UNDO "Undo" b"&8"
    FIND "Find" b"@0"  SELECT "Select" b"*6"  HOME "Home" b"kh"  END "End" b"@7"
    PAGE_UP "PageUp" b"kP"  PAGE_DOWN "PageDown" b"kN"
    UP "Up" b"ku"  DOWN "Down" b"kd"  LEFT "Left" b"kl"  RIGHT "Right" b"kr"
    SHIFT_UP "S-Up" b"\xfd\x04"  SHIFT_DOWN "S-Down" b"\xfd\x05"  SHIFT_LEFT "S-Left" b"#4"  SHIFT_RIGHT "S-Right" b"%i"
    SHIFT_HOME "S-Home" b"#2"  SHIFT_END "S-End" b"*7"  SHIFT_TAB "S-Tab" b"kB"
    SHIFT_INSERT "S-Insert" b"#3"  SHIFT_DELETE "S-Del" b"*4"
    CTRL_LEFT "C-Left" b"\xfdU"  CTRL_RIGHT "C-Right" b"\xfdV"  CTRL_HOME "C-Home" b"\xfdW"  CTRL_END "C-End" b"\xfdX"
    PAD_UP "kUp" b"Ku"  PAD_DOWN "kDown" b"Kd"  PAD_LEFT "kLeft" b"Kl"  PAD_RIGHT "kRight" b"Kr"
    PAD_HOME "kHome" b"K1"  PAD_ORIGIN "kOrigin" b"K2"  PAD_PAGE_UP "kPageUp" b"K3"  PAD_END "kEnd" b"K4"
    PAD_PAGE_DOWN "kPageDown" b"K5"  PAD_DELETE "kDel" b"\xfdP"  PAD_INSERT "kInsert" b"\xfdO"
    PAD_PLUS "kPlus" b"K6"  PAD_MINUS "kMinus" b"K7"  PAD_DIVIDE "kDivide" b"K8"  PAD_MULTIPLY "kMultiply" b"K9"
    PAD_ENTER "kEnter" b"KA"  PAD_POINT "kPoint" b"KB"  PAD_COMMA "kComma" b"KM"  PAD_EQUAL "kEqual" b"KN"
    LEFT_MOUSE "LeftMouse" b"\xfd,"  LEFT_DRAG "LeftDrag" b"\xfd-"  LEFT_RELEASE "LeftRelease" b"\xfd."
    MIDDLE_MOUSE "MiddleMouse" b"\xfd/"  MIDDLE_DRAG "MiddleDrag" b"\xfd0"  MIDDLE_RELEASE "MiddleRelease" b"\xfd1"
    RIGHT_MOUSE "RightMouse" b"\xfd2"  RIGHT_DRAG "RightDrag" b"\xfd3"  RIGHT_RELEASE "RightRelease" b"\xfd4"
    X1_MOUSE "X1Mouse" b"\xfdY"  X1_DRAG "X1Drag" b"\xfdZ"  X1_RELEASE "X1Release" b"\xfd["
    X2_MOUSE "X2Mouse" b"\xfd\\"  X2_DRAG "X2Drag" b"\xfd]"  X2_RELEASE "X2Release" b"\xfd^"
    WHEEL_UP "ScrollWheelUp" b"\xfdK"  WHEEL_DOWN "ScrollWheelDown" b"\xfdL"
    WHEEL_RIGHT "ScrollWheelRight" b"\xfdM"  WHEEL_LEFT "ScrollWheelLeft" b"\xfdN"  MOUSE_MOVE "MouseMove" b"\xfdd"
    PLUG "Plug" b"\xfdS"  SCRIPT_NUMBER "SNR" b"\xfdR"  COMMAND "Cmd" b"\xfdh"  IGNORE "Ignore" b"\xfd5"
}

impl Key {
    pub const ESCAPE: Self = Self::Char('\x1b');
    pub const ENTER: Self = Self::Char('\r');
    pub const NEWLINE: Self = Self::Char('\n');
    pub const TAB: Self = Self::Char('\t');
    pub const CTRL_C: Self = ctrl('c');

    pub fn as_char(self) -> Option<char> {
        if let Self::Char(character) = self { Some(character) } else { None }
    }

    /// The modifiers, and the key without them.
    pub fn split(self) -> (Modifiers, Self) {
        match self {
            Self::CharWith(modifiers, character) => (modifiers, Self::Char(character)),
            Self::SpecialWith(modifiers, special) => (modifiers, Self::Special(special)),
            plain => (Modifiers::NONE, plain),
        }
    }

    /// The inverse of [`Key::split`].
    pub fn with(self, modifiers: Modifiers) -> Self {
        match self.split() {
            _ if modifiers == Modifiers::NONE => self,
            (own, Self::Char(character)) => Self::CharWith(own.with(modifiers), character),
            (own, Self::Special(special)) => Self::SpecialWith(own.with(modifiers), special),
            _ => self,
        }
    }

    /// With CTRL folded into the character where there is a control character: `<C-I>` becomes `<Tab>`.
    pub fn simplified(self) -> Self {
        match self {
            Self::CharWith(modifiers, character @ ('?'..='_' | 'a'..='z')) if modifiers.contains(Modifiers::CTRL) => {
                let control = if character == '?' { Self::Char('\x7f') } else { ctrl(character) };
                control.with(modifiers.without(Modifiers::CTRL))
            }
            other => other,
        }
    }

    /// What an unmapped key acts as: the keypad is the main keyboard, and most modifiers of characters are dropped.
    pub(super) fn unmapped(self) -> Self {
        match self.simplified() {
            Self::Special(Special([b'K', digit @ b'C'..=b'L'])) => Self::Char((digit - b'C' + b'0') as char),
            Self::CharWith(Modifiers::CTRL, ' ' | '2') => Self::Char('\0'),
            Self::CharWith(Modifiers::CTRL, '6') => ctrl('^'),
            Self::CharWith(Modifiers::CTRL, '-') => ctrl('_'),
            Self::CharWith(Modifiers::SHIFT | Modifiers::CTRL, character) if character != '\t' => Self::Char(character),
            Self::SpecialWith(Modifiers::SHIFT | Modifiers::CTRL, Special([b'k', b'b'])) => Self::BACKSPACE,
            Self::PAD_UP => Self::UP,
            Self::PAD_DOWN => Self::DOWN,
            Self::PAD_LEFT => Self::LEFT,
            Self::PAD_RIGHT => Self::RIGHT,
            Self::PAD_HOME => Self::HOME,
            Self::PAD_END => Self::END,
            Self::PAD_PAGE_UP => Self::PAGE_UP,
            Self::PAD_PAGE_DOWN => Self::PAGE_DOWN,
            Self::PAD_DELETE => Self::DELETE,
            Self::PAD_INSERT => Self::INSERT,
            Self::PAD_ENTER => Self::ENTER,
            Self::PAD_PLUS => Self::Char('+'),
            Self::PAD_MINUS => Self::Char('-'),
            Self::PAD_DIVIDE => Self::Char('/'),
            Self::PAD_MULTIPLY => Self::Char('*'),
            Self::PAD_POINT => Self::Char('.'),
            Self::PAD_COMMA => Self::Char(','),
            Self::PAD_EQUAL => Self::Char('='),
            other => other,
        }
    }

    pub fn is_mouse(self) -> bool {
        matches!(self.split().1, Self::Special(Special([0xfd, b','..=b'4' | b'Y'..=b'^' | b'K'..=b'N' | b'd'])))
    }

    /// Appends the text that typing this key inserts, if it is a character or a byte.
    pub fn push_text(self, text: &mut Vec<u8>) -> bool {
        match self {
            Self::Char(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Self::Byte(byte) => text.push(byte),
            _ => return false,
        }
        true
    }
}

/// The keys that type `text`, in which nothing is special.
pub fn keys_of_text(text: &[u8]) -> impl Iterator<Item = Key> {
    text.utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().map(Key::Char).chain(chunk.invalid().iter().copied().map(Key::Byte)))
}

/// The keys that type `text` with a CTRL-V before each control character.
pub fn literal_keys(text: &[u8]) -> impl Iterator<Item = Key> {
    keys_of_text(text)
        .flat_map(|key| matches!(key, Key::Char(..' ' | '\x7f')).then_some(ctrl('v')).into_iter().chain([key]))
}
