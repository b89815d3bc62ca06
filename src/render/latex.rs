//! Inference trees, as a document for pdflatex.
//!
//! TeX cannot break a box across lines or pages, and nests boxes only so deep. So long judgements wrap, and a tree that
//! would not fit has its premises set apart as named derivations.

use std::io::{self, Write};

use super::Status;
use super::frames::{Detail, Frames, Judgement};
use crate::semantics::Relation;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\newsavebox{\premisebox}\newsavebox{\conclusionbox}\newlength{\barwidth}
% \judgement{text}: on one line if it fits, and otherwise wrapped, with a new line at \turn.
\newcommand{\turn}{}
\newcommand{\judgement}[1]{\sbox0{\ttfamily#1}%
  \ifdim\wd0>.72\linewidth\parbox[b]{.72\linewidth}{\centering\ttfamily\def\turn{\\}#1}\else\usebox0\fi}
% \infer{rule}{premises}{conclusion}. The rule's name hangs in the space to the right.
\newcommand{\infer}[3]{{\sbox{\premisebox}{#2}\sbox{\conclusionbox}{\judgement{#3}}%
  \setlength{\barwidth}{\wd\conclusionbox}\ifdim\wd\premisebox>\barwidth\setlength{\barwidth}{\wd\premisebox}\fi
  \vbox{\offinterlineskip\hbox to\barwidth{\hss\usebox{\premisebox}\hss}\kern3pt
    \hbox{\vrule width\barwidth height.4pt\rlap{\smash{\lower2pt\hbox{\,\scriptsize\sffamily#1}}}}\kern3pt
    \hbox to\barwidth{\hss\strut\usebox{\conclusionbox}\hss}}}}
\newcommand{\display}[1]{\par{\centering\leavevmode#1\par}\bigskip}
\newcommand{\beside}{\hspace{4.5em}}
\begin{document}\small\raggedright
";

/// About how many characters of `\judgement` make a line, and how many lines a tree may take.
const COLUMNS: usize = 76;
const MOST_LINES: usize = 36;
/// The width of `\beside`, in characters.
const GAP: usize = 9;
/// Longer text is cut, since TeX holds a whole paragraph in a fixed memory.
const MOST_CHARS: usize = 900;

pub(super) fn trace<R: Relation>(mut frames: Frames<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
    out.write_all(PREAMBLE.as_bytes())?;
    let mut view = frames.first_view.clone();
    let mut document = Document { out, named: 0 };
    for number in 1.. {
        let Some(frame) = frames.next(Detail::Tree) else { break };
        writeln!(document.out, "\\textbf{{Step {number}}}")?;
        let next = frame.view.unwrap_or_else(|| view.clone());
        if !next.is_empty() {
            let change =
                if next == view { String::new() } else { format!(r" $\longrightarrow$ {}", escape(&next.to_string())) };
            writeln!(document.out, "\\quad\\texttt{{{}{change}}}", escape(&view.to_string()))?;
        }
        view = next;
        writeln!(document.out, "\\par\\nopagebreak")?;
        document.tree(&frame.tree, r"\longrightarrow")?;
    }
    let end = frames.end();
    writeln!(out, "\\texttt{{{}}}\n\n\\texttt{{{}}}\n\\end{{document}}", escape(&end.term), escape(&end.summary()))?;
    Ok(end.status)
}

pub(super) fn derivation(tree: &[Judgement], status: &Status, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(PREAMBLE.as_bytes())?;
    Document { out, named: 0 }.tree(tree, r"\Downarrow")?;
    writeln!(out, "\\texttt{{{}}}\n\\end{{document}}", escape(status.message().unwrap_or_default()))
}

/// A document that has only a sentence in it.
pub(super) fn notice(text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{PREAMBLE}\\texttt{{{}}}\n\\end{{document}}", escape(text))
}

struct Document<'o> {
    out: &'o mut dyn Write,
    /// How many derivations have been set apart.
    named: usize,
}

/// A typeset derivation, and roughly how large it is.
struct Piece {
    tex: String,
    columns: usize,
    lines: usize,
}

impl Document<'_> {
    fn tree(&mut self, tree: &[Judgement], arrow: &str) -> io::Result<()> {
        // Backwards, each inference finds its premises on top of the pile, the leftmost uppermost.
        let mut pile: Vec<Piece> = Vec::new();
        for Judgement { rule, before, after, premises } in tree.iter().rev() {
            let length = [before, after].map(|text| text.len().min(MOST_CHARS)).iter().sum::<usize>() + 4;
            let own_lines = length.div_ceil(COLUMNS) + 1 + usize::from(length > COLUMNS);
            let mut above: Vec<Piece> = pile.drain(pile.len().saturating_sub(*premises)..).rev().collect();
            if width(&above) > COLUMNS || height(&above) + own_lines > MOST_LINES {
                above = above.into_iter().map(|piece| self.set_apart(&piece)).collect::<io::Result<_>>()?;
            }
            let premises = above.iter().map(|piece| piece.tex.as_str()).collect::<Vec<_>>().join("\\beside\n");
            let tex = format!(
                "\\infer{{{}}}{{{premises}}}%\n{{{} \\turn${arrow}$ {}}}",
                escape(rule),
                escape(before),
                escape(after)
            );
            pile.push(Piece {
                tex,
                columns: width(&above).max(length.min(COLUMNS)),
                lines: height(&above) + own_lines,
            });
        }
        pile.iter().try_for_each(|piece| writeln!(self.out, "\\display{{{}}}\n", piece.tex))
    }

    fn set_apart(&mut self, piece: &Piece) -> io::Result<Piece> {
        self.named += 1;
        let name = format!("$\\mathcal{{D}}_{{{}}}$", self.named);
        writeln!(self.out, "\\display{{{name}\\,=\\quad{}}}", piece.tex)?;
        Ok(Piece { tex: name, columns: 4, lines: 1 })
    }
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.columns + GAP).sum::<usize>().saturating_sub(GAP)
}

fn height(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.lines).max().unwrap_or(0)
}

/// `text` as TeX that prints it, with a place to break in every long word.
fn escape(text: &str) -> String {
    let (mut tex, mut unbroken) = (String::new(), 0);
    for c in text.chars().take(MOST_CHARS) {
        match c {
            '_' => tex += r"\texttt{\symbol{95}}",
            // By code, these are not commands, and join no ligatures.
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '%' | '~' | '`' => tex += &format!("\\symbol{{{}}}", c as u32),
            ' '..='~' => tex.push(c),
            'λ' => tex += r"$\lambda$",
            _ => tex += &format!("<U+{:04X}>", c as u32),
        }
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        if unbroken > 0 && unbroken % 24 == 0 {
            tex += r"\allowbreak{}";
        }
    }
    if text.chars().nth(MOST_CHARS).is_some() { tex + r" \ldots{}" } else { tex }
}
