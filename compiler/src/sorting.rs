//! One stable sort for the whole crate. Each use of `slice::sort_by_key` would add kilobytes to the page's wasm.

use morsetto_model::Span;

/// Sorts by a first number, and then by a second. Equal items keep their order.
pub fn sort_by_pair<T>(items: &mut Vec<T>, key: impl Fn(&T) -> (u32, u32)) {
    if items.is_sorted_by_key(&key) {
        return;
    }
    let mut order: Vec<_> = items.iter().map(key).zip(0_usize..).collect();
    order.sort_unstable();
    let mut unsorted: Vec<_> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|(_, index)| unsorted[index].take()));
}

pub fn sort_by_number<T>(items: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    sort_by_pair(items, |item| (key(item), 0));
}

pub fn sort_by_span<T>(items: &mut Vec<T>, key: impl Fn(&T) -> Span) {
    sort_by_pair(items, |item| {
        let span = key(item);
        (span.start, span.end)
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_items_keep_their_order() {
        let mut words = vec!["ccc", "b", "aaa", "a", "bb"];
        super::sort_by_number(&mut words, |word| word.len() as u32);
        assert_eq!(words, ["b", "a", "bb", "ccc", "aaa"]);
    }
}
