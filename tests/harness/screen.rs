//! The grid that `ext_linegrid` redraw events describe.

use nerve_protocol::Wire;
use std::collections::{BTreeMap, HashMap};

type Cell = (String, i64);

#[derive(Default)]
pub struct Screen {
    cells: Vec<Vec<Cell>>,
    styles: HashMap<i64, BTreeMap<String, Wire>>,
    pub cursor: (usize, usize),
}

fn blank() -> Cell {
    (" ".into(), 0)
}

fn text_of(wire: &Wire) -> String {
    String::from_utf8_lossy(wire.as_bytes().unwrap()).into()
}

impl Screen {
    pub fn apply(&mut self, batch: &[Wire]) {
        for event in batch {
            let (name, calls) = event.as_array().unwrap().split_first().unwrap();
            calls.iter().for_each(|call| self.apply_call(name.as_str().unwrap(), call.as_array().unwrap()));
        }
    }

    fn apply_call(&mut self, name: &str, arguments: &[Wire]) {
        if name.starts_with("grid_") && arguments[0] != Wire::Int(1) {
            return;
        }
        let number = |index: usize| arguments[index].as_int().unwrap();
        let size = |index| number(index) as usize;
        match name {
            "grid_resize" => {
                self.cells.resize(size(2), Vec::new());
                self.cells.iter_mut().for_each(|row| row.resize(size(1), blank()));
            }
            "grid_clear" => self.cells.iter_mut().for_each(|row| row.fill(blank())),
            "grid_cursor_goto" => self.cursor = (size(1), size(2)),
            "hl_attr_define" => {
                let Wire::Map(attributes) = &arguments[1] else { panic!("attributes are a map") };
                let named = attributes.iter().map(|(key, value)| (text_of(key), value.clone()));
                self.styles.insert(number(0), named.filter(|(key, _)| key != "nocombine").collect());
            }
            "grid_line" => {
                let (mut column, mut style) = (size(2), 0);
                for cell in arguments[3].as_array().unwrap().iter().map(|cell| cell.as_array().unwrap()) {
                    style = cell.get(1).and_then(Wire::as_int).unwrap_or(style);
                    let count = cell.get(2).and_then(Wire::as_int).unwrap_or(1) as usize;
                    self.cells[size(1)][column..column + count].fill((text_of(&cell[0]), style));
                    column += count;
                }
            }
            "grid_scroll" => {
                let (rows, columns, before) = (size(1)..size(2), size(3)..size(4), self.cells.clone());
                for row in rows.clone() {
                    if let Some(source) = row.checked_add_signed(number(5) as isize).filter(|it| rows.contains(it)) {
                        self.cells[row][columns.clone()].clone_from_slice(&before[source][columns.clone()]);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn text(&self) -> Vec<String> {
        let line = |row: &Vec<Cell>| row.iter().map(|(text, _)| text.as_str()).collect::<String>();
        self.cells.iter().map(|row| line(row).trim_end().to_owned()).collect()
    }

    /// A blank cell shows no foreground, so none is named.
    fn style_name(&self, (text, style): &Cell) -> String {
        let attributes = self.styles.get(style).cloned().unwrap_or_default();
        let is_blank = text == " " && !attributes.contains_key("reverse");
        let seen =
            attributes.iter().filter(|(key, _)| !is_blank || !["foreground", "bold", "italic"].contains(&&***key));
        let words = seen.map(|(key, value)| match value {
            Wire::Bool(true) => key.clone(),
            Wire::Int(number) => format!("{key}={number:06x}"),
            other => format!("{key}={}", other.as_str().unwrap_or_default()),
        });
        words.collect::<Vec<_>>().join(",")
    }

    /// Each row as `column:style` runs.
    pub fn colours(&self) -> Vec<String> {
        let runs = |row: &Vec<Cell>| {
            let (mut runs, mut last) = (Vec::new(), String::new());
            for (column, name) in row.iter().map(|cell| self.style_name(cell)).enumerate() {
                if name != last {
                    runs.push(format!("{column}:{}", if name.is_empty() { "-" } else { &name }));
                    last = name;
                }
            }
            runs.join(" ")
        };
        self.cells.iter().map(runs).collect()
    }
}
