use super::*;

fn read(text: &str, alphabet: Alphabet) -> String {
    match parse(text, alphabet, &mut Vec::new()) {
        Ok(motifs) => {
            let each = motifs.iter().map(|motif| format!("{}={}", motif.name(), motif.text));
            each.collect::<Vec<_>>().join(" | ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn spreadsheet_layouts_give_the_same_motifs() {
    for text in [
        "name,sequence\nEcoRI,GAATTC\nBamHI,GGATCC\n",
        "GAATTC\tEcoRI\nGGATCC\tBamHI",
        "EcoRI  GAATTC\n\n# it's \"old\nBamHI\u{a0}GGATCC\n",
        "Enzymes, 2024\nEcoRI GAATTC\nBamHI GGATCC\n",
        "Primer list;;\n;;\nSupplier;Name;Site\nA;EcoRI;GAATTC\n;;\nB;\"BamHI\"; GGATCC \n",
        "sep=;\nEcoRI;GAATTC;1,5\nBamHI;GGATCC;2,5\n",
        "primer,sequence,Tm\nEcoRI,GAATTC,60\nBamHI,GGATCC,61\n",
        "No,Enzyme name,Recognition site (5'-3')\n1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "1,EcoRI,GAATTC\n2,BamHI,GGATCC\n",
        "name,seq,note\nEcoRI,GAATTC,\"two\nlines\"\nBamHI, \"GGATCC\",\n",
        "Enzyme,Recognises\nEcoRI,GAATTC\nBamHI,GGATCC\n",
        "EcoRI=GAATTC\nBamHI=GGATCC\n",
    ] {
        assert_eq!(read(text, Alphabet::Dna), "EcoRI=GAATTC | BamHI=GGATCC", "{text:?}");
    }
}

#[test]
fn patterns_and_names_that_look_like_structure() {
    for (text, expected) in [
        ("CA(2,3)G\nAN(1,2)T\n", "CA(2,3)G=CA(2,3)G | AN(1,2)T=AN(1,2)T"),
        ("p1,CA(2,3)G\n", "p1=CA(2,3)G"),
        ("GAA TTC\nGGA TCC A\n", "GAA TTC=GAA TTC | GGA TCC A=GGA TCC A"),
        ("sequence\nGA ATTC\n", "GA ATTC=GA ATTC"),
        ("primer 1,ACGT\nprimer 2,GGCC\n", "primer 1=ACGT | primer 2=GGCC"),
        ("site,ACGT\nother,GGCC\n", "site=ACGT | other=GGCC"),
        ("barcode,ACGT\n", "barcode=ACGT"),
        ("name,seq\nA,ACGT\nC,GGCC\n", "A=ACGT | C=GGCC"),
        ("name,seq\n,ACGT\n", "ACGT=ACGT"),
        ("p1,GAA?TC\np2,GGATCC\n", "p1=GAA?TC | p2=GGATCC"),
        ("p1,EEEE\np2,GGATCC\n", "p1=EEEE | p2=GGATCC"),
    ] {
        assert_eq!(read(text, Alphabet::Dna), expected, "{text:?}");
    }
    let proteins = "name,pattern\nglyco,N-{P}-[ST]-{P}\nrgd,RGD\n";
    assert_eq!(read(proteins, Alphabet::Protein), "glyco=N-{P}-[ST]-{P} | rgd=RGD");
    assert_eq!(read("a, \"b\nc d\n", Alphabet::Text), "a, \"b=a, \"b | c d=c d");
    assert_eq!(read("name,pattern\nx,a b\n", Alphabet::Text), "x=a b");
}

#[test]
fn doubt_is_an_error() {
    for (text, cause) in [
        ("ACGT,GGCC\nTTGA,CCAT\n", "header"),
        ("BamH GGATCC\n", "header"),
        ("id,Forward primer,Reverse primer\np1,ACGT,GGCC\n", "just one"),
        ("name seq\np1 GAAT TC\n", "line 2"),
        ("name,seq,note\np1,ACGT,\"open\np2,GGCC,x\n", "line 2: a quote"),
    ] {
        let message = read(text, Alphabet::Dna);
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn rows_know_their_lines() {
    let text = "# c\n\nname,seq\n\n\np1,\"ACGT\"\n\np2,GG\n";
    let motifs = parse(text, Alphabet::Dna, &mut Vec::new()).unwrap();
    assert_eq!(motifs.iter().map(|motif| motif.line).collect::<Vec<_>>(), [6, 8]);
}
