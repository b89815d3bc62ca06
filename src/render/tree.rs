//! An inference tree in characters. Premises stand side by side if there is room, and otherwise one above another.

use super::judgement::Judgement;
use super::sketch::{printable, wrap};
use crate::base::grow;

/// Between premises that are side by side.
const GAP: usize = 3;
/// However wide the page is said to be.
const WIDEST: usize = 1000;

/// The lines of `tree`, within `width` columns where words allow.
pub(super) fn draw(tree: &[Judgement], arrow: &str, width: usize) -> Vec<String> {
    let width = width.min(WIDEST);
    let mut drawing = Drawing { tree, arrow, width, sizes: vec![Size::default(); tree.len()], lines: Vec::new() };
    (0..tree.len()).rev().for_each(|index| drawing.measure(index));
    if !tree.is_empty() {
        drawing.stack(0, 0);
    }
    drawing.lines
}

/// Of a derivation with everything side by side.
#[derive(Clone, Copy, Default)]
struct Size {
    judgements: usize,
    /// The width of its conclusion, of the line above that, and of it all with the names of its rules.
    conclusion: usize,
    bar: usize,
    whole: usize,
}

struct Drawing<'t> {
    tree: &'t [Judgement],
    arrow: &'t str,
    width: usize,
    sizes: Vec<Size>,
    lines: Vec<String>,
}

fn columns(text: &str) -> usize {
    text.chars().count()
}

impl Drawing<'_> {
    fn premises(&self, index: usize) -> Vec<usize> {
        let next = |at: &mut usize, _| Some(std::mem::replace(at, *at + self.sizes[*at].judgements));
        (0..self.tree[index].premises).scan(index + 1, next).collect()
    }

    fn conclusion(&self, index: usize) -> String {
        let Judgement { left, right, .. } = &self.tree[index];
        printable(&right.iter().fold(left.clone(), |left, right| format!("{left} {} {right}", self.arrow))).into()
    }

    fn measure(&mut self, index: usize) {
        let above = Vec::from_iter(self.premises(index).into_iter().map(|premise| self.sizes[premise]));
        let (last, earlier) = above.split_last().map_or((Size::default(), &[][..]), |(last, rest)| (*last, rest));
        let (offset, conclusion) =
            (earlier.iter().map(|it| it.whole + GAP).sum::<usize>(), columns(&self.conclusion(index)));
        let bar = conclusion.max(offset + last.conclusion);
        let whole =
            (bar + self.tree[index].rule.as_deref().map_or(0, |rule| 1 + columns(rule))).max(offset + last.whole);
        self.sizes[index] =
            Size { judgements: 1 + above.iter().map(|it| it.judgements).sum::<usize>(), conclusion, bar, whole };
    }

    fn bar(&self, index: usize, length: usize) -> Option<String> {
        self.tree[index].rule.as_ref().map(|rule| format!("{} {}", "-".repeat(length), printable(rule)))
    }

    /// A derivation that fits, from its conclusion upwards.
    fn block(&self, index: usize) -> Vec<String> {
        let mut lines =
            Vec::from_iter([self.conclusion(index)].into_iter().chain(self.bar(index, self.sizes[index].bar)));
        let (floor, mut offset) = (lines.len(), 0);
        for premise in self.premises(index) {
            for (height, line) in grow(|| self.block(premise)).into_iter().enumerate() {
                lines.resize(lines.len().max(floor + height + 1), String::new());
                lines[floor + height] = format!("{:offset$}{line}", lines[floor + height]);
            }
            offset += self.sizes[premise].whole + GAP;
        }
        lines
    }

    /// Writes a derivation after a margin, and gives the width of its conclusion.
    fn stack(&mut self, index: usize, margin: usize) -> usize {
        let (room, mut premises) = (self.width.saturating_sub(margin), self.premises(index));
        // Above another premise, a side condition would seem to belong to that one's topmost rule.
        premises.sort_by_key(|&premise| self.tree[premise].rule.is_none());
        let (lines, conclusion) = if self.sizes[index].whole <= room {
            (self.block(index).into_iter().rev().collect(), self.sizes[index].conclusion)
        } else {
            let (indent, mut above) = (if premises.len() > 1 && margin < self.width / 4 { 2 } else { 0 }, 0);
            for (place, &premise) in premises.iter().enumerate() {
                if place > 0 && (self.tree[premises[place - 1]].rule.is_some() || self.tree[premise].rule.is_some()) {
                    self.lines.push(String::new());
                }
                above = above.max(indent + grow(|| self.stack(premise, margin + indent)));
            }
            let conclusion = self.wrapped(index, room);
            let widest = conclusion.iter().map(|line| columns(line)).max().unwrap_or(0);
            let most = room.saturating_sub(1 + self.tree[index].rule.as_deref().map_or(0, columns));
            (Vec::from_iter(self.bar(index, widest.max(above).min(most).max(3)).into_iter().chain(conclusion)), widest)
        };
        self.lines.extend(lines.iter().map(|line| format!("{:margin$}{line}", "")));
        conclusion
    }

    fn wrapped(&self, index: usize, room: usize) -> Vec<String> {
        if self.sizes[index].conclusion <= room {
            return vec![self.conclusion(index)];
        }
        let Judgement { left, right, .. } = &self.tree[index];
        let right = right.iter().map(|right| format!("{} {right}", self.arrow));
        let lines = |side: String| {
            Vec::from_iter(wrap(&side, room.saturating_sub(2)).map(|line| printable(&side[line]).into_owned()))
        };
        let hang = |(number, line)| if number == 0 { line } else { format!("  {line}") };
        [left.clone()].into_iter().chain(right).flat_map(lines).enumerate().map(hang).collect()
    }
}
