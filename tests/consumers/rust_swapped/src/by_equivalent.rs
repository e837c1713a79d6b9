//! Looks keys up by a type that they cannot be borrowed as.

use hashbrown::{Equivalent, HashMap, HashSet};

#[derive(Hash)]
struct Address<'a>(&'a str, u16);

impl Equivalent<(String, u16)> for Address<'_> {
    fn equivalent(&self, (host, port): &(String, u16)) -> bool {
        self.0 == host && self.1 == *port
    }
}

pub fn main() {
    let keys = [(String::from("db"), 5432), (String::from("web"), 80)];
    let (db, web, absent) = (Address("db", 5432), Address("web", 80), Address("db", 80));

    let mut loads: HashMap<_, u32> = keys.iter().cloned().zip(1..).collect();
    *loads.get_mut(&db).unwrap() += 10;
    assert_eq!((loads.get(&db), loads[&web]), (Some(&11), 2));
    assert_eq!(loads.get_key_value(&web), Some((&keys[1], &2)));
    assert_eq!(
        loads.get_disjoint_mut([&web, &absent]),
        [Some(&mut 2), None]
    );
    assert_eq!(loads.remove(&db), Some(11));
    assert!(!loads.contains_key(&db) && loads.remove_entry(&web).is_some());

    let mut open: HashSet<_> = keys.iter().cloned().collect();
    assert!(open.contains(&db) && open.get(&absent).is_none());
    assert!(open.remove(&db) && open.take(&web).as_ref() == Some(&keys[1]));
}
