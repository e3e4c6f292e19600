-- Each service has a table of its own.
CREATE TABLE prices (item text PRIMARY KEY, price integer NOT NULL);
INSERT INTO prices VALUES ('tea', 450), ('cups', 1200), ('kettle', 3900), ('anvil', 25000);

CREATE TABLE sold_out (item text PRIMARY KEY);
INSERT INTO sold_out VALUES ('kettle');

CREATE TABLE weights (item text PRIMARY KEY, grams integer NOT NULL);
INSERT INTO weights VALUES ('tea', 250), ('cups', 900), ('kettle', 1400), ('anvil', 50000);

CREATE TABLE charges (id serial PRIMARY KEY, total integer NOT NULL);
