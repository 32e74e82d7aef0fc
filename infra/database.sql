-- Run once by psql, as the superuser. Rima's role owns its database, and makes the API's confined role.
\getenv password DATABASE_PASSWORD
CREATE ROLE rima LOGIN CREATEROLE PASSWORD :'password';
CREATE DATABASE rima OWNER rima ENCODING 'UTF8' TEMPLATE template0;
