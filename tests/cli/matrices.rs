use crate::Shell;

/// A MEME file of one matrix for `AC`, with `preamble` above it.
fn meme(id: &str, preamble: &str) -> String {
    format!(
        "MEME version 5\n\n{preamble}\n\nMOTIF {id} Alt,{id}\nletter-probability matrix:\n\
         0.7 0.1 0.1 0.1\n0.1 0.7 0.1 0.1\n"
    )
}

#[test]
fn a_relative_score_runs_from_the_lowest_to_the_highest() {
    let shell = Shell::new().with("m.meme", meme("m", "")).with("s.fa", ">s\nACCGG\n");
    let hits = |percent: &str| {
        shell.output(&format!(
            "motifscan --pwm m.meme --min-score {percent} --no-header s.fa | cut -d, -f6 | xargs"
        ))
    };
    assert_eq!(hits("100%"), "AC\n");
    assert_eq!(hits("50.1%"), "AC\n");
    assert_eq!(hits("50%"), "AC CC\n");
    assert_eq!(hits("0%"), "AC CC CG GG\n");
    shell.assert_fails("motifscan --pwm m.meme --min-score 101% s.fa", 2, "from 0 to 100");
}

#[test]
fn each_meme_file_brings_its_own_background() {
    let heading = "Background letter frequencies";
    let shell = Shell::new()
        .with("a.meme", meme("a", &format!("{heading}\nA 0.4 C 0.1\nG 0.1 T 0.4")))
        .with(
            "b.meme",
            meme("b", &format!("{heading} (from file\n`x.bg'):\n\nA 0.1 C 0.2 G 0.3 U 0.4")),
        )
        .with("bad.meme", meme("bad", &format!("{heading}\nA 0.4 C x")))
        .with("none.meme", meme("none", ""));
    let scan = "motifscan --pvalue 1 --select first --no-header in.fa";
    assert_eq!(
        shell.output(&format!(
            "{scan} --pwm a.meme --pwm none.meme --pwm b.meme --pwm-id a --pwm-id b --background motif"
        )),
        shell.output(&format!(
            "({scan} --pwm a.meme --background 4,1,1,4; {scan} --pwm b.meme --background 1,2,3,4) | sort"
        ))
    );
    shell.assert_fails(
        &format!("{scan} --pwm a.meme --pwm none.meme --background motif"),
        2,
        "none.meme: ",
    );
    shell.assert_fails(&format!("{scan} --pwm bad.meme --background motif"), 2, "bad.meme: line 4");
    assert!(!shell.output(&format!("{scan} --pwm bad.meme")).is_empty());
}
