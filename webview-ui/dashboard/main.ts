import { mount } from 'svelte';
import '../shared/base.css';
import Dashboard from './Dashboard.svelte';
import { page } from './page.svelte';

mount(Dashboard, { target: document.body });
page.send({ type: 'ready' });
