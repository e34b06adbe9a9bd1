import { useState } from 'react'; // release 2

const TITLES = ['Dr', 'Prof']; // release 2
const titleOf = (user) => TITLES.find((title) => user?.name.startsWith(title)); // release 2

export function Greeting({ user }) {
  return <b>{user.profile.firstName}</b>; // release 1
  return <b>{user.profile?.firstName}</b>; // release 2
}

export function Badge({ user }) {
  return <b>{user.name}</b>; // release 1
  return <b>{user.profile.firstName}</b>; // release 2
}

export const Signature = ({ user }) => {
  useState(titleOf(user)); // release 2
  return <b>{user.profile.firstName}</b>;
};

export function Address({ user }) {
  return (
    <address>
      <i>{titleOf(user)}</i> {/* release 2 */}
      <p>{user.name}</p>
      <p>{user.shipping.address1}</p>
    </address>
  );
}

export function Avatar({ user }) {
  return <img alt="" src={`/avatars/${user.picture.sha256}`} />;
}

export function City({ user }) {
  return <p>{user.address.city}</p>;
}

export function Settings({ user }) {
  const { theme, language } = user.settings;
  return <p lang={language}>{theme}</p>;
}

export function Orders({ user }) {
  const recent = user.orders
    .filter((order) => order.id > 0)
    .sortBy((order) => order.date)
    .slice(0, 3);
  return <p>{recent.length}</p>;
}

export function Follow({ user, onFollow }) {
  function follow() {
    document.title = titleOf(user) ?? ''; // release 2
    onFollow(user.name);
    document.title = 'Following';
  }
  return <button onClick={follow}>Follow</button>;
}

export function Raw({ user }) {
  return <p>{user}</p>;
}
