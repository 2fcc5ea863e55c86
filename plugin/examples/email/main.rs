//! The third example of Pan and Horrocks: cash back for customers who name ten friends' addresses, five of them in the
//! UK and five at the customer's own domain.

mod addresses;

use rdfsfa::{Loader, QueryResults};

const SHOP: &str = "Prefix: : <http://example.org/shop#>
    Datatype: email  Datatype: ukEmail  Datatype: sameDomain
    DataProperty: address  Characteristics: Functional  Range: email
    DataProperty: friend  Range: email
    Class: Customer
    Class: CashBack  EquivalentTo:
        Customer and friend min 10 and friend min 5 ukEmail and (friend, address) min 5 sameDomain";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut text = SHOP.to_owned();
    for (customer, domain) in [("ann", "example.com"), ("bob", "example.net")] {
        text += &format!("\nIndividual: {customer} Types: Customer Facts: address \"{customer}@{domain}\"^^email");
        for friend in 0..5 {
            text += &format!(", friend \"f{friend}@example.com\"^^email, friend \"f{friend}@example.org.uk\"^^email");
        }
    }
    let loader = Loader::default().with_datatype(addresses::Addresses).with_predicate(addresses::SameDomain);
    let reasoner = loader.with_text("shop.omn", text).load()?;
    if let QueryResults::Solutions(rows) = reasoner.query("SELECT ?x { ?x a :CashBack }")? {
        for row in rows {
            println!("{} gets cash back", row?["x"]);
        }
    }
    Ok(())
}
