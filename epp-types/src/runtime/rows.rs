//! A check's list of rows, whatever their type.

use std::any::Any;

use crate::object::CheckRow;

/// Adds an empty row, to be filled.
pub fn new_row<'a, 'b>(rows: &'b mut Vec<CheckRow<'a>>) -> &'b mut CheckRow<'a> {
    let position = rows.len();
    rows.push(CheckRow::default());
    &mut rows[position]
}

/// Within an `impl Element`, says that the type implements `ObjectElement`.
#[doc(hidden)]
#[macro_export]
macro_rules! __is_object {
    () => {
        fn as_object(&self) -> Option<&dyn $crate::object::ObjectElement> {
            Some(self)
        }

        fn as_object_mut(&mut self) -> Option<&mut dyn $crate::object::ObjectElement> {
            Some(self)
        }
    };
}

/// A `Vec` of rows. What it gives out only goes back into a list of the same type.
pub trait Rows {
    /// How many rows there are.
    fn count(&self) -> usize;
    /// Empties the list, and gives each row.
    fn take_all(&mut self) -> Vec<Box<dyn Any>>;
    /// Adds a row from `take_all`.
    fn add(&mut self, row: Box<dyn Any>);
    /// Empties the list, and gives its rows as one value.
    fn take_list(&mut self) -> Box<dyn Any>;
    /// Adds the rows from `take_list`.
    fn add_list(&mut self, list: Box<dyn Any>);
}

impl<T: Any> Rows for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn take_all(&mut self) -> Vec<Box<dyn Any>> {
        self.drain(..).map(|row| Box::new(row) as _).collect()
    }

    fn add(&mut self, row: Box<dyn Any>) {
        self.push(*row.downcast().expect("a row of this type"));
    }

    fn take_list(&mut self) -> Box<dyn Any> {
        Box::new(std::mem::take(self))
    }

    fn add_list(&mut self, list: Box<dyn Any>) {
        let mut list: Self = *list.downcast().expect("a list of this type");
        // A list that is given back keeps its buffer, so joining many batches takes linear time.
        if self.is_empty() {
            *self = list;
        } else {
            self.append(&mut list);
        }
    }
}
