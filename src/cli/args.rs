//! The flags and their help.

use std::path::PathBuf;

use clap::{Parser, ValueEnum, ValueHint};

const EXAMPLES: &str = "\
Subcommands, each with its own --help:
  pcr       Find every product of primer pairs
  enrich    Say which motifs are enriched
  variants  Say which sites each variant destroys, creates or changes

Examples:
  motifscan --motif GATTACA genome.fa
  motifscan -r -f enzymes.csv plasmids/*.fa -o sites.bed
  motifscan -r -m GAGTCCGAGCAGAAGAAGAA --pam NGG -k 3 hg38.fa.gz
  motifscan -r -m 'TTGACAN(15,19)TATAAT' -k 2 genome.fa
  motifscan -r --pwm jaspar.txt --pvalue 1e-5 --regions peaks.bed genome.fa
  motifscan -f barcodes.fa --within 0:16 -k 1 --select unique --count reads.fq.gz";

const EXIT_CODES: &str = "\
Exit codes:
  0  done, with or without hits
  1  unreadable or malformed input, or a failed write
  2  a wrong command line or pattern";

/// Find motifs in FASTA, FASTQ and other sequence files
///
/// Finds exact, degenerate, approximate, gapped and matrix motifs in FASTA, FASTQ, GenBank, EMBL,
/// 2bit, SAM and BAM, plain or compressed. Positions are 0-based, half-open and on the forward
/// strand. Only the forward strand is searched unless -r is given.
///
/// MOTIFSCAN_SIMD=portable|avx2|avx512|neon caps the vector instructions used.
#[derive(Parser)]
#[command(name = "motifscan", version, max_term_width = 100)]
#[command(after_help = format!("{EXAMPLES}\n\n--help lists every flag."))]
#[command(after_long_help = format!("{EXAMPLES}\n\n{EXIT_CODES}"))]
#[command(arg_required_else_help = true, args_override_self = true)]
pub struct Args {
    /// Sequence files; standard input if there is none, or for '-'
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Motifs")]
    pub motifs: MotifArgs,
    #[command(flatten, next_help_heading = "Matching")]
    pub matching: MatchArgs,
    #[command(flatten, next_help_heading = "Matrices")]
    pub matrices: MatrixArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputArgs,
    #[command(flatten, next_help_heading = "Running")]
    pub running: RunArgs,
}

#[derive(clap::Args)]
pub struct MotifArgs {
    /// A pattern; repeat the flag, or separate several with commas
    ///
    /// IUPAC letters with PROSITE syntax: `[AG]` any of, {C} none of, (3) or (2,5) repeats the
    /// element before it, and < and > anchor to the ends.
    #[arg(short, long, value_name = "[NAME=]PATTERN")]
    pub motif: Vec<String>,

    /// Patterns as FASTA, a list, a table or a workbook
    #[arg(short = 'f', long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub motif_file: Vec<PathBuf>,

    /// A regular expression; matches are leftmost and do not overlap
    #[arg(short = 'e', long, value_name = "[NAME=]REGEX")]
    pub regex: Vec<String>,

    /// As --motif-file, but each pattern is a regular expression
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub regex_file: Vec<PathBuf>,

    /// The table's column of patterns, by heading or 1-based number; repeatable
    ///
    /// With several, motifs are named NAME:COL, and empty cells are left out.
    #[arg(long, value_name = "COL", hide_short_help = true)]
    pub motif_column: Vec<String>,

    /// The table's column of names, by heading or 1-based number
    #[arg(long, value_name = "COL", hide_short_help = true)]
    pub name_column: Option<String>,

    /// What the letters mean: dna (the default) covers RNA, and text is literal
    #[arg(long, ignore_case = true)]
    pub alphabet: Option<AlphabetArg>,
}

#[derive(clap::Args)]
pub struct MatchArgs {
    /// Search both strands
    #[arg(short, long, visible_alias = "reverse-complement")]
    pub revcomp: bool,

    /// The strands to search; forward by default
    #[arg(long, ignore_case = true, hide_short_help = true)]
    pub strand: Option<StrandArg>,

    /// Allow up to N substitutions
    #[arg(short = 'k', long, value_name = "N", conflicts_with = "edits")]
    pub mismatches: Option<usize>,

    /// Allow up to N substitutions, insertions and deletions
    ///
    /// Gives one row for each local minimum of the distance, and one for every exact occurrence.
    #[arg(long, value_name = "N")]
    pub edits: Option<usize>,

    /// Letters that must follow each motif with no difference
    #[arg(long, value_name = "SEQ")]
    pub pam: Option<String>,

    /// Letters that must precede each motif with no difference
    #[arg(long, value_name = "SEQ", hide_short_help = true)]
    pub pam5: Option<String>,

    /// Let N and other codes in the sequence match whatever they may stand for
    #[arg(long, hide_short_help = true)]
    pub match_ambiguous: bool,

    /// Read lower-case sequence letters as N (X in proteins)
    #[arg(long, hide_short_help = true)]
    pub skip_masked: bool,

    /// Let hits cross the origin; their end then exceeds the record's length
    #[arg(long)]
    pub circular: bool,

    /// Keep only hits that lie wholly inside one interval
    #[arg(long, value_name = "FILE.bed", value_hint = ValueHint::FilePath)]
    pub regions: Option<PathBuf>,

    /// Keep only hits inside these positions of each record, such as 0:16, or -20: for the end
    #[arg(long, value_name = "START:END", allow_hyphen_values = true, value_parser = parse_within)]
    pub within: Option<(i64, Option<i64>)>,

    /// For each motif and strand, keep the leftmost hit and go on from its end
    #[arg(long, hide_short_help = true)]
    pub no_overlap: bool,

    /// Keep one hit for each record and motif, or with unique for each record
    ///
    /// unique is the best hit over all motifs, and none if two motifs tie for it.
    #[arg(long, ignore_case = true)]
    pub select: Option<SelectArg>,
}

fn parse_within(text: &str) -> Result<(i64, Option<i64>), &'static str> {
    const EXPECTED: &str = "expected START:END in whole numbers, either of which may be left out";
    let side =
        |side: &str| (!side.is_empty()).then(|| side.parse()).transpose().map_err(|_| EXPECTED);
    let (start, end) = text.split_once(':').ok_or(EXPECTED)?;
    Ok((side(start)?.unwrap_or(0), side(end)?))
}

#[derive(clap::Args)]
pub struct MatrixArgs {
    /// Weight matrices: MEME, JASPAR, HOMER, TRANSFAC or a bare table
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub pwm: Vec<PathBuf>,

    /// Keep the matrices with this id or name; repeatable
    #[arg(long, value_name = "ID", hide_short_help = true)]
    pub pwm_id: Vec<String>,

    /// Report hits with a p-value of at most P; 1e-4 by default
    #[arg(long, value_name = "P", conflicts_with = "min_score")]
    pub pvalue: Option<f64>,

    /// Of those, keep the hits with a q-value of at most Q, and show it; 1 keeps all
    ///
    /// Benjamini-Hochberg, for each matrix, over all inputs. They are read twice.
    #[arg(long, value_name = "Q")]
    pub qvalue: Option<f64>,

    /// Report hits that score at least this, not by p-value; 85% is relative to the range
    #[arg(long, value_name = "BITS", allow_negative_numbers = true, hide_short_help = true)]
    pub min_score: Option<MinScore>,

    /// uniform (the default), input, nrdb, motif, four frequencies A,C,G,T, or a MEME background file
    #[arg(long, value_name = "MODEL", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub background: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum MinScore {
    Bits(f64),
    Percent(f64),
}

impl std::str::FromStr for MinScore {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.strip_suffix('%') {
            Some(percent) => percent.parse().map(Self::Percent),
            None => text.parse().map(Self::Bits),
        }
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to FILE, which appears whole or not at all; a name ending in .gz gets BGZF
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    /// By default told by the extension of --output, else csv; pretty is for the eye
    #[arg(long, ignore_case = true)]
    pub format: Option<FormatArg>,

    /// Print 1-based, inclusive positions, as seqkit and FIMO do
    #[arg(long)]
    pub one_based: bool,

    /// For records named like chr1:1000-1200: print the chromosome's name, positions and strand
    #[arg(long, hide_short_help = true)]
    pub header_coords: bool,

    /// Omit the header line
    #[arg(long, hide_short_help = true)]
    pub no_header: bool,

    /// Add the N letters upstream and downstream of each hit
    #[arg(long, value_name = "N")]
    pub flank: Option<usize>,

    /// With --regions: a row for each interval that holds a hit, with its name
    #[arg(long, hide_short_help = true)]
    pub with_region: bool,

    /// Add each matrix's second name, such as CTCF for MA0139.2
    #[arg(long, hide_short_help = true)]
    pub with_alt_name: bool,

    /// Add the file column, even for one input
    #[arg(long, hide_short_help = true)]
    pub with_file: bool,

    /// Omit the file column, even for several inputs
    #[arg(long, hide_short_help = true)]
    pub no_file: bool,

    /// Print hits, and records with a hit, for every motif
    #[arg(long, conflicts_with_all = ["count_by_record", "count_by_region", "filter", "invert"])]
    pub count: bool,

    /// Print hits for each record and motif, leaving out zeros
    #[arg(long, conflicts_with_all = ["count_by_region", "filter", "invert"], hide_short_help = true)]
    pub count_by_record: bool,

    /// With --regions: print hits for each interval and motif, leaving out zeros
    #[arg(long, conflicts_with_all = ["filter", "invert"], hide_short_help = true)]
    pub count_by_region: bool,

    /// Write the records that have a hit, as FASTA or FASTQ
    #[arg(long)]
    pub filter: bool,

    /// Write the records that have no hit
    #[arg(short = 'v', long)]
    pub invert: bool,

    /// With --filter, -v or --count: the inputs are two files of mates, or one interleaved
    ///
    /// A pair has a hit if either mate has. Mates must have the same name, but for /1 and /2.
    #[arg(long)]
    pub paired: bool,

    /// With --paired: write second mates here, and first mates to --output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub output2: Option<PathBuf>,

    /// Also write a self-contained page of counts and plots
    #[arg(long, value_name = "FILE.html", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RunArgs {
    /// By default, and at most, the cores that the process may use
    #[arg(short = 'j', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub threads: Option<u32>,

    /// No progress bar, summary or warnings
    #[arg(short, long)]
    pub quiet: bool,

    /// All print the same rows; the named ones take plain motifs only
    #[arg(long, default_value = "auto", ignore_case = true, hide_short_help = true)]
    pub algorithm: AlgorithmArg,

    /// Read no input; show each motif's compiled form and engine
    #[arg(long)]
    pub explain: bool,

    /// Print a completion script
    #[arg(long, value_name = "SHELL", exclusive = true, hide_short_help = true)]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page
    #[arg(long, exclusive = true, hide_short_help = true)]
    pub man: bool,
}

/// Declares the values of a flag, and their conversion to the setting with the same variants.
/// The library's types stay free of clap, whose versions would otherwise be part of its interface.
macro_rules! choices {
    ($($flag:ident => $setting:ty: $($variant:ident)|+;)+) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $flag {
            $($variant),+
        }

        impl From<$flag> for $setting {
            fn from(value: $flag) -> Self {
                match value {
                    $($flag::$variant => Self::$variant),+
                }
            }
        }
    )+};
}

choices! {
    AlphabetArg => crate::Alphabet: Dna | Protein | Text;
    StrandArg => crate::Strands: Forward | Reverse | Both;
    SelectArg => crate::Select: First | Last | Best | Unique;
    AlgorithmArg => crate::Algorithm: Auto | Kmp | BoyerMoore | RabinKarp | Naive;
    FormatArg => crate::door::Format: Csv | Tsv | Bed | Gff3 | Jsonl | Fimo | Fasta | Pretty;
}
