//! The directives in the text of `format/2`.

/// Those that take one argument in SWI-Prolog. `h` and `H` are newer than 9.0.4.
const TAKING_ONE: &str = "acdDefghHiIkpqrRsw@";
const TAKING_NONE: &str = "nNt|+~";

/// For each argument that the text takes, the letter of its directive, or `*` for a column or a count.
/// The error is a directive that is not known, or that the text ends in.
pub fn arguments(text: &str) -> Result<Vec<char>, String> {
    let (mut taken, mut characters) = (Vec::new(), text.chars().peekable());
    while characters.by_ref().any(|it| it == '~') {
        if characters.next_if_eq(&'`').is_some() {
            characters.next();
        } else if let Some(star) = characters.next_if_eq(&'*') {
            taken.push(star);
        }
        while characters.next_if(char::is_ascii_digit).is_some() {}
        characters.next_if_eq(&':');
        match characters.next() {
            Some('W') => taken.extend(['W'; 2]),
            Some(letter) if TAKING_ONE.contains(letter) => taken.push(letter),
            Some(letter) if TAKING_NONE.contains(letter) => {}
            other => return Err(['~'].into_iter().chain(other).collect()),
        }
    }
    Ok(taken)
}

#[cfg(test)]
#[test]
fn directives_take_what_the_manual_says() {
    let taken = |text| arguments(text).map(String::from_iter);
    assert_eq!(taken("~w~~~a~n~`~t~20|~2:d~W~*c~i"), Ok("wadWW*ci".into()));
    assert_eq!(taken("no directive"), Ok(String::new()));
    assert_eq!([taken("~w~z"), taken("100~"), taken("~`")], ["~z", "~", "~"].map(|it| Err(it.into())));
}
