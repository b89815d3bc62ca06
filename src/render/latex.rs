//! Inference trees, as a document for pdflatex.
//!
//! TeX cannot break a box across lines or pages, and nests boxes only so deep. So long judgements wrap, and a tree that
//! would not fit has its premises set apart as named derivations.

use std::io::{self, Write};
use std::ops::Range;

use super::Status;
use super::frames::Frames;
use super::judgement::Judgement;
use super::sketch::{Line, Sketch};
use crate::semantics::Relation;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{latexsym}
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
\newcommand{\beside}{\hspace{6.5em}}
% \stacked{premises}: one above another, parted by \\. Each is an \apart, with a line at its side.
\newcommand{\stacked}[1]{\begin{tabular}[b]{@{}c@{}}#1\end{tabular}}
\newcommand{\apart}[1]{\hbox{\vrule\kern3pt\hbox{#1}}}
% \termline{indent}{text}: a line of a term.
\newcommand{\termline}[2]{{\parskip0pt\par\ttfamily\leavevmode\kern#1\fontdimen2\font#2\par}}
\begin{document}\small\raggedright\frenchspacing
";

/// About how many characters of `\judgement` make a line, and how many lines a tree may take.
const COLUMNS: usize = 76;
const MOST_LINES: usize = 36;
/// The width of `\beside`, in characters.
const GAP: usize = 13;
/// Of a term with more lines, those round the part that changes are shown.
const MOST_TERM_LINES: usize = 40;
/// Longer text is cut, since TeX holds a whole paragraph in a fixed memory.
const MOST_CHARS: usize = 900;

pub(super) fn trace<R: Relation>(mut frames: Frames<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
    out.write_all(PREAMBLE.as_bytes())?;
    let mut document = Document { out, named: 0 };
    for number in 1.. {
        let Some(frame) = frames.next() else { break };
        let choice = if frame.had_choice { " (one of several)" } else { "" };
        writeln!(document.out, "\\filbreak\\textbf{{Step {number}}}{choice}\\par\\nopagebreak\\smallskip")?;
        document.term(&frame.before.term, &frame.mark)?;
        document.tree(&frame.tree, r"\longrightarrow")?;
    }
    let end = frames.end();
    document.term(&end.term, &end.mark)?;
    writeln!(out, "\n\\texttt{{{}}}\n\\end{{document}}", escape(&end.summary())).map(|()| end.status)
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
    /// A term over lines, with `mark` underlined.
    fn term(&mut self, term: &Sketch, mark: &Range<usize>) -> io::Result<()> {
        let lines = term.lines(COLUMNS + GAP);
        let marked = lines.iter().position(|line| line.range.end >= mark.start).unwrap_or(0);
        let first = if lines.len() > MOST_TERM_LINES { marked.saturating_sub(MOST_TERM_LINES / 4) } else { 0 };
        let dots = |is_cut: bool| if is_cut { "\\termline{0}{\\ldots}\n" } else { "" };
        self.out.write_all(dots(first > 0).as_bytes())?;
        for Line { indent, range } in lines.iter().skip(first).take(MOST_TERM_LINES) {
            let [start, end] = [mark.start, mark.end].map(|at| at.clamp(range.start, range.end));
            let [left, mut part, right] =
                [range.start..start, start..end, end..range.end].map(|it| escape(&term.text[it]));
            // An underlined box cannot break, so it must be known to fit.
            if !part.is_empty() && length(&term.text[start..end]) <= COLUMNS + GAP {
                part = format!("\\underline{{{part}}}");
            }
            writeln!(self.out, "\\termline{{{indent}}}{{{left}{part}{right}}}")?;
        }
        self.out.write_all(dots(lines.len() > first + MOST_TERM_LINES).as_bytes())
    }

    fn tree(&mut self, tree: &[Judgement], arrow: &str) -> io::Result<()> {
        // Backwards, each inference finds its premises on top of the pile, the leftmost uppermost.
        let mut pile: Vec<Piece> = Vec::new();
        for Judgement { rule, left, right, premises, .. } in tree.iter().rev() {
            let length = length(left) + right.as_deref().map_or(0, |right| length(right) + 6);
            let own_lines = length.div_ceil(COLUMNS) + 1 + usize::from(length > COLUMNS);
            let mut above: Vec<Piece> = pile.drain(pile.len().saturating_sub(*premises)..).rev().collect();
            if Piece::join(&above).lines + own_lines > MOST_LINES {
                above = above.into_iter().map(|piece| self.set_apart(&piece)).collect::<io::Result<_>>()?;
            }
            let above = Piece::join(&above);
            let text =
                right.iter().fold(escape(left), |left, right| format!("{left} \\turn${arrow}$ {}", escape(right)));
            let tex = match rule {
                Some(rule) => format!("\\infer{{{}}}{{{}}}%\n{{{text}}}", escape(rule), above.tex),
                None => format!("\\strut\\judgement{{{text}}}"),
            };
            pile.push(Piece { tex, columns: above.columns.max(length.min(COLUMNS)), lines: above.lines + own_lines });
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

impl Piece {
    /// Premises side by side if they fit, and otherwise one above another.
    fn join(pieces: &[Piece]) -> Piece {
        let (columns, lines) = (pieces.iter().map(|piece| piece.columns), pieces.iter().map(|piece| piece.lines));
        let texs = Vec::from_iter(pieces.iter().map(|piece| piece.tex.as_str()));
        match columns.clone().map(|own| own + GAP).sum::<usize>().saturating_sub(GAP) {
            width @ ..=COLUMNS => {
                Piece { tex: texs.join("\\beside\n"), columns: width, lines: lines.max().unwrap_or(0) }
            }
            _ => {
                let tex = format!("\\stacked{{\\apart{{{}}}}}", texs.join("}\\\\[1.5ex]\n\\apart{"));
                Piece { tex, columns: columns.max().unwrap_or(0), lines: lines.map(|own| own + 1).sum() }
            }
        }
    }
}

/// How TeX writes a character that is not in ASCII.
fn symbol(c: char) -> Option<&'static str> {
    let symbols = [
        ('λ', "lambda"),
        ('…', "ldots"),
        ('⟨', "langle"),
        ('⟩', "rangle"),
        ('≠', "neq"),
        ('×', "times"),
        ('→', "to"),
        ('□', "Box"),
    ];
    symbols.into_iter().find(|(known, _)| *known == c).map(|(_, command)| command)
}

/// About how many columns `text` takes.
fn length(text: &str) -> usize {
    let columns = |c: char| if matches!(c, ' '..='~') { 1 } else { symbol(c).map_or("<U+0000>".len(), |_| 3) };
    text.chars().take(MOST_CHARS).map(columns).sum()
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
            _ => tex += &symbol(c).map_or_else(|| format!("<U+{:04X}>", c as u32), |command| format!("$\\{command}$")),
        }
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        if unbroken > 0 && unbroken % 24 == 0 {
            tex += r"\allowbreak{}";
        }
    }
    if text.chars().nth(MOST_CHARS).is_some() { tex + r" \ldots{}" } else { tex }
}
