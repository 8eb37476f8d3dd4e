//! Colours for terminals with and without direct colour.

use ratatui::style::Color;

/// `0xRRGGBB` as the terminal can best show it.
pub fn from_rgb(rgb: u32, true_color: bool) -> Color {
    let [_, red, green, blue] = rgb.to_be_bytes();
    if true_color { Color::Rgb(red, green, blue) } else { Color::Indexed(nearest_indexed([red, green, blue])) }
}

/// The closest entry of the colour cube and the grey ramp. The first sixteen colours vary by theme and are never used.
fn nearest_indexed(color: [u8; 3]) -> u8 {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let step = |value: u8| (0..6u8).min_by_key(|&step| LEVELS[usize::from(step)].abs_diff(value)).unwrap_or(0);
    let distance = |other: [u8; 3]| color.iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>();
    let cube = color.map(step);
    let grey = (0..24u8).min_by_key(|step| distance([8 + 10 * step; 3])).unwrap_or(0);
    if distance([8 + 10 * grey; 3]) < distance(cube.map(|step| LEVELS[usize::from(step)])) {
        232 + grey
    } else {
        16 + 36 * cube[0] + 6 * cube[1] + cube[2]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_fall_back_to_the_nearest_of_256() {
        let indices = [0x000000, 0xff0000, 0x5f87af, 0x14161b, 0xffffff].map(|rgb| from_rgb(rgb, false));
        assert_eq!(indices, [16, 196, 67, 233, 231].map(Color::Indexed));
    }
}
