//! Equivalence classes: `[[=a=]]` matches `a` with any accent.

/// Each Latin letter, with the letters whose Unicode name is that letter's followed by "WITH".
const LETTERS: &str = "\
    AÀÁÂÃÄÅĀĂĄǍǞǠǺȀȂȦȺḀẠẢẤẦẨẪẬẮẰẲẴẶ BƁƂɃḂḄḆ \
    CÇĆĈĊČƇȻḈ DĎĐƊƋḊḌḎḐḒ \
    EÈÉÊËĒĔĖĘĚȄȆȨɆḔḖḘḚḜẸẺẼẾỀỂỄỆ FƑḞ \
    GĜĞĠĢƓǤǦǴḠ HĤĦȞḢḤḦḨḪ \
    IÌÍÎÏĨĪĬĮİƗǏȈȊḬḮỈỊ JĴɈ \
    KĶƘǨḰḲḴ LĹĻĽĿŁȽḶḸḺḼ \
    MḾṀṂ NÑŃŅŇƝǸȠṄṆṈṊ \
    OÒÓÔÕÖØŌŎŐƟƠǑǪǬǾȌȎȪȬȮȰṌṎṐṒỌỎỐỒỔỖỘỚỜỞỠỢ PƤṔṖ \
    Q RŔŖŘȐȒɌṘṚṜṞ \
    SŚŜŞŠȘṠṢṤṦṨ TŢŤŦƬƮȚȾṪṬṮṰ \
    UÙÚÛÜŨŪŬŮŰŲƯǓǕǗǙǛȔȖṲṴṶṸṺỤỦỨỪỬỮỰ VƲṼṾ \
    WŴẀẂẄẆẈ XẊẌ \
    YÝŶŸƳȲɎẎỲỴỶỸỾ ZŹŻŽƵȤẐẒẔ \
    aàáâãäåāăąǎǟǡǻȁȃȧḁẚạảấầẩẫậắằẳẵặ bƀƃḃḅḇ \
    cçćĉċčƈȼḉ dďđƌȡḋḍḏḑḓ \
    eèéêëēĕėęěȅȇȩɇḕḗḙḛḝẹẻẽếềểễệ fƒḟ \
    gĝğġģǥǧǵḡ hĥħȟḣḥḧḩḫẖ \
    iìíîïĩīĭįǐȉȋḭḯỉị jĵǰɉ \
    kķƙǩḱḳḵ lĺļľŀłƚȴḷḹḻḽ \
    mḿṁṃ nñńņňƞǹȵṅṇṉṋ \
    oòóôõöøōŏőơǒǫǭǿȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợ pƥṕṗ \
    qɋ rŕŗřȑȓɍṙṛṝṟ \
    sśŝşšșȿṡṣṥṧṩ tţťŧƫƭțȶṫṭṯṱẗ \
    uùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự vṽṿ \
    wŵẁẃẅẇẉẘ xẋẍ \
    yýÿŷƴȳɏẏẙỳỵỷỹỿ zźżžƶȥɀẑẓẕ \
";

/// The letters that differ from `letter` only by accents, itself included.
pub fn equivalents(letter: char) -> impl Iterator<Item = char> {
    LETTERS.split(' ').find(|letters| letters.contains(letter)).unwrap_or("").chars().chain([letter])
}
