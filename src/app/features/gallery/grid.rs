//! Which cards the gallery shows, in which rows, and where the arrow keys lead.

use bevy_egui::egui::Key;

use crate::app::state::CatalogEntry;
use crate::app::ui::search;

pub type Card = &'static CatalogEntry;

pub struct Grid {
    pub rows: Vec<Vec<Card>>,
}

impl Grid {
    /// With no query each group begins a row. With one, the best matches come first.
    pub fn new(query: &str, columns: usize) -> Self {
        let rank = |card: &Card| search::rank(query, &[&card.title, card.group?, &card.summary]);
        let mut cards: Vec<Card> = CatalogEntry::all().iter().filter(|card| rank(card).is_some()).collect();
        cards.sort_by_cached_key(rank);
        let is_searching = !query.trim().is_empty();
        let groups = cards.chunk_by(|first, second| is_searching || first.group == second.group);
        Self { rows: groups.flat_map(|group| group.chunks(columns)).map(Vec::from).collect() }
    }

    pub fn first(&self) -> Option<Card> {
        self.rows.first()?.first().copied()
    }

    /// Left and Right go on into the next row. At an end of the grid, the card stays.
    pub fn neighbor(&self, card: Card, key: Key) -> Option<Card> {
        let place_in = |cards: &[Card]| cards.iter().position(|other| other.name == card.name);
        let (row, column) = self.rows.iter().enumerate().find_map(|(row, cards)| Some((row, place_in(cards)?)))?;
        let step = if matches!(key, Key::ArrowLeft | Key::ArrowUp) { -1 } else { 1 };
        let next = if matches!(key, Key::ArrowLeft | Key::ArrowRight) {
            let cards = self.rows.concat();
            place_in(&cards)?.checked_add_signed(step).and_then(|index| cards.get(index).copied())
        } else {
            let cards = row.checked_add_signed(step).and_then(|row| self.rows.get(row));
            cards.map(|cards| cards[column.min(cards.len() - 1)])
        };
        next.or(Some(card))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_comes_before_a_mention_and_the_arrows_stay_in_the_grid() {
        let grid = Grid::new("car", 2);
        let first = grid.first().unwrap();
        assert_eq!([first.name, grid.rows[0][1].name], ["parallel-parking", "there-and-back"]);
        let after = |card, key| grid.neighbor(card, key).unwrap().name;
        assert_eq!([after(first, Key::ArrowLeft), after(first, Key::ArrowUp)], [first.name; 2]);
        assert_eq!(after(grid.rows[0][1], Key::ArrowRight), after(first, Key::ArrowDown));
        assert!(Grid::new("no such words", 2).first().is_none());
    }
}
